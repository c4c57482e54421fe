export const USAGE = `Usage: farehouse-beeline [options]
       farehouse beeline [options]

Runs HQL, taking the same options and printing the same output as beeline.
With no -e or -f it reads standard input, or shows a prompt.

Connection (without -u or --property-file, the project's):
  -u URL                     jdbc:hive2://HOST:PORT/DB;sessionVars?hiveConf#hiveVars
  -n USER                    the user to connect as
  -p [PASSWORD]              the password; without a value it is asked for
  -w FILE                    a file that holds the password
  --property-file FILE       a properties file with url, user and password
  --hiveconf NAME=VALUE      a setting of the session
  --hivevar NAME=VALUE       the text of \${NAME}
  --project DIR, --profile NAME, --namespace NAME, --var NAME=VALUE
                             as for the other commands

Statements:
  -e HQL                     run these statements; may be repeated
  -f FILE                    run this script
  -i FILE                    run this script after connecting
  --force                    carry on after a failed statement

Output:
  --outputformat=FORMAT      table, vertical, csv2, tsv2, dsv, csv, tsv, xmlattr,
                             xmlelements, json or jsonfile
  --showHeader=false         leave out the column names
  --headerInterval=ROWS      repeat a table's header this often (100)
  --delimiterForDSV=CHAR     the separator of dsv (|)
  --nullemptystring          print NULL as nothing
  --numberFormat=PATTERN     a Java DecimalFormat pattern, such as #,##0.00
  --maxColumnWidth=N         pad a table's columns to at most this width (50)
  --truncateTable            cut a table's lines at --maxWidth=N
  --incremental=false        size a table's columns from all of its rows
  --incrementalBufferRows=N  otherwise, from this many at a time (1000)
  --color                    colour tables
  --silent                   hide notices
  --showElapsedTime=false    leave the time out of notices
  --verbose                  show the server's stack with an error
`;
