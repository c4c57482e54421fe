export interface Case {
  /** They follow `-u URL`. */
  args: string[];
  /** Added to the URL. */
  url?: string;
  files?: Record<string, string>;
  /** What beeline prints on stdout besides results. Without it, the two must print the same bytes. */
  debris?: RegExp;
  /** What both must exit with, so that a case cannot pass by failing twice. By default 0. */
  code?: number;
}

const NUMBERS = `1y as tiny, -2s as small, 2147483647 as i, -9223372036854775808L as big, 0.1f as f, 1.0e10d as d,
  1234.50 as money, 0.00000001 as speck, 0.0000000000 as zero, double('nan') as nan, double('-inf') as inf, -0.0d as nil`;
const OTHERS = `true as yes, 'Zürich 東京 😀' as city, '' as empty, ' pad ' as padded, date'2022-01-01' as day,
  timestamp'2022-01-01 10:00:00' as whole, timestamp'2022-01-01 10:00:00.12' as part, X'4142' as bytes, null as nothing,
  int(null) as no_int, array(1) as list, interval 2 year as years, interval '1 02:03:04.5' day to second as days`;
const NESTED = `map(1, 'a') as m, named_struct('a', 1.5d, 'b', array('x', null)) as s, array(date'2022-01-01') as days`;

const flat = (sql: string): string => sql.replace(/\s*\n\s*/g, ' ');
const e = (...statements: string[]): string[] => statements.flatMap((sql) => ['-e', `${flat(sql)};`]);

const TYPES = `select ${NUMBERS}, ${OTHERS}`;
const SMALL = `select * from values (1, 'one', 1.5d), (22, null, null), (333, 'a longer one', -1234567.891d) t(id, name, score)`;
const EMPTY = 'select 1 as id, 2 as other where false';
const rows = (count: number): string =>
  `select id, repeat('x', int(id / 7)) as bar from range(0, ${count}, 1, 1)`;
const WIDE = `select repeat('ab', 40) as wide, 1 as ${'long_name_'.repeat(6)}, 'end' as last`;
const FORMATS = ['table', 'vertical', 'csv2', 'tsv2', 'dsv', 'csv', 'tsv', 'xmlattr', 'xmlelements'];

const PROMPTS = /^(?:0: jdbc\S+|[. ]+)> (?:[^+\n].*)?\n?/gm;

const script = (text: string, ...flags: string[]): Case => ({
  args: ['--silent=true', '--outputformat=csv2', ...flags, '-f', 'script.hql'],
  files: { 'script.hql': text },
  debris: /^(?:Closing: .*|Command failed .*)?\n/gm,
});

/** Run by `npm test`. */
export const CORE: Record<string, Case> = {
  ...Object.fromEntries(
    FORMATS.map((format) => [
      `every type as ${format}`,
      { args: [`--outputformat=${format}`, ...e(TYPES, SMALL, EMPTY)] },
    ]),
  ),
  'maps and structs': { args: e(`select ${NESTED}`) },
  'a header every 100 rows, and new widths every 1000': { args: e(rows(1203)) },
  'repeated column names': { args: e('select 1 as a, 2 as a, 3 as `a.b`') },
  'a cut table': { args: ['--truncateTable=true', '--maxWidth=40', ...e(WIDE, SMALL)] },
  'a number format': { args: ['--numberFormat=#,##0.00', ...e(`select ${NUMBERS}`, SMALL)] },
  'no header and empty NULLs': { args: ['--SHOWHEADER=false', '--nullemptystring=true', ...e(SMALL)] },
  'variables and settings': {
    url: '?spark.sql.ansi.enabled=true#u=url',
    args: [
      '--hivevar',
      'v=a=b',
      '--hiveconf',
      'c=3',
      ...e("select '${v}' v, '${hivevar:u}' u, ${hiveconf:c} c", 'set spark.sql.ansi.enabled'),
    ],
  },
  'a failed -e, with later ones still run': { args: e('select 1', 'select nothing', 'select 2'), code: 1 },
  'a script with comments': script(
    "-- one; two\n# three\nselect 1 as a, -- four;\n  ';--' as b\n;\n\nselect 2; select 3;\nselect 4",
  ),
  'a script that fails': { ...script('select 1;\nselect nothing;\nselect 2;\n'), code: 2 },
};

const OPTIONS = [
  '--showHeader=false',
  '--headerInterval=2',
  '--headerInterval=1',
  '--headerInterval=-1',
  '--nullemptystring=true',
  '--nullemptystring',
  '--maxColumnWidth=5',
  '--maxColumnWidth=200',
  '--maxWidth=20',
  '--truncateTable=true',
  '--truncateTable=true --maxWidth=9',
  '--truncateTable=true --maxWidth=200',
  '--incremental=false',
  '--incremental=false --maxColumnWidth=5',
  '--incremental=false --headerInterval=2',
  '--incrementalBufferRows=1',
  '--incrementalBufferRows=2',
  '--color=true',
  '--color=true --truncateTable=true --maxWidth=30',
  '--color=true --outputformat=vertical',
  '--color=true --outputformat=csv2',
  '--silent=true',
  '--verbose=true',
  '--showElapsedTime=false',
  '--showHeader=false --headerInterval=2',
  '--outputformat=dsv --delimiterForDSV=;',
  '--outputformat=dsv --delimiterForDSV=~~',
  '--OutputFormat=tsv2',
  '--outputformat=nonsense',
  '--noSuchOption=1',
  '--fastConnect=true --autoCommit=false --showWarnings=true --isolation=TRANSACTION_READ_COMMITTED --maxHeight=5',
  '--numberFormat=0.0E0',
  '--numberFormat=#% --outputformat=csv2',
  '--numberFormat=000 --nullemptystring=true',
  ...FORMATS.slice(1).flatMap((format) => [
    `--outputformat=${format} --showHeader=false --nullemptystring=true`,
    `--outputformat=${format} --truncateTable=true --maxWidth=20 --maxColumnWidth=4 --headerInterval=1`,
  ]),
];

/** Run by `npm run test:beeline`. */
export const MORE: Record<string, Case> = {
  ...Object.fromEntries(
    OPTIONS.map((flags) => [flags, { args: [...flags.split(' '), ...e(SMALL, WIDE, EMPTY)] }]),
  ),
  ...Object.fromEntries(
    [99, 100, 101, 1000, 1001, 2500].map((count) => [`${count} rows`, { args: e(rows(count)) }]),
  ),
  '1500 rows at once': { args: ['--incremental=false', ...e(rows(1500))] },
  'line breaks and tabs in a table': { args: e("select 'a\\nb' as x, 'c\\td' as y, 'e\\rf' as z") },
  'line breaks in vertical': { args: ['--outputformat=vertical', ...e("select 'a\\nb' as x, 1 as longer")] },
  'quotes in csv': { args: ['--outputformat=csv', ...e(`select "it's" as x, 'a,b' as y`)] },
  'a map in tsv2': { args: ['--outputformat=tsv2', ...e(`select ${NESTED}`)] },
  'markup in xmlattr': { args: ['--outputformat=xmlattr', ...e(`select '<a b="c">\\'' as x`)] },
  'markup in xmlelements': { args: ['--outputformat=xmlelements', ...e(`select '<a b="c">\\'' as x`)] },
  'bytes that are not UTF-8': { args: e("select X'ff41c328' as bytes, X'' as none") },
  'old dates': {
    args: e(
      "select date'0001-01-01' a, date'9999-12-31' b, timestamp'0001-01-01 00:00:00' c, timestamp_ntz'1969-12-31 23:59:59.999999' d",
    ),
  },
  'negative intervals': {
    args: e(
      "select interval '-1-2' year to month a, interval '-0 00:00:00.5' day to second b, make_interval(1, 2, 0, 3) c",
    ),
  },
  'statements without rows': {
    args: e('use default', 'set a=b', 'create temporary view v as select 1', 'reset'),
  },
  'a description': { args: e('describe query select 1 as a, array(1.5) as b') },
  'several statements in one -e': { args: ['-e', 'select 1; select 2;'] },
  'a failure inside one -e': { args: ['-e', 'select 1; select nothing; select 2;'], code: 1 },
  'two failed -e': { args: e('select nothing', 'select nothing', 'select 1'), code: 2 },
  'several values after one -e': { args: ['-e', 'select 1;', 'select 2;'] },
  'an -e of several lines': { args: ['-e', 'select\n1 as a,\n2 as b;'] },
  'an -e without a semicolon': { args: ['-e', 'select 1'], debris: PROMPTS },
  'an -e in double quotes': { args: ['-e', '"select 1;"'] },
  'an -e with a comment': { args: ['-e', 'select 1 as a; -- done'] },
  'an empty -e': { args: ['-e', ';'] },
  'semicolons in strings': { args: e(`select ';' a, ";" b, 'it\\'s;' c, "\\\\" d, ';' e`) },
  'an error while rows are fetched': {
    args: ['--outputformat=csv2', ...e("select raise_error('no') as x from range(0, 1, 1, 1)")],
    code: 1,
  },
  'a database in the URL that is missing': { url: '_missing', args: e('select 1'), code: 1 },
  'a variable that a statement sets': { args: e('set hivevar:x=5', 'select ${x} as x') },
  'a variable in the URL and in a flag': {
    url: '#v=url',
    args: ['--hivevar', 'v=flag', ...e("select '${v}' as v")],
  },
  'a setting in the URL and in a flag': { url: '?c=url', args: ['--hiveconf', 'c=flag', ...e('set c')] },
  'an undefined variable': { args: e("select '${nothing}' as v") },
  'a user': {
    args: [
      '-n',
      'ann',
      '-p',
      'x',
      '-d',
      'org.apache.hive.jdbc.HiveDriver',
      ...e('select current_user() as u'),
    ],
  },
  'a user in the URL': { url: ';user=bob;password=x', args: e('select current_user() as u') },
  'a user in the URL and in a flag': {
    url: ';user=bob',
    args: ['-n', 'ann', ...e('select current_user() as u')],
  },
  'a password file': {
    files: { secret: 'x\n' },
    args: ['-n', 'ann', '-w', 'secret', ...e('select current_user() as u')],
  },
  'an init script': {
    debris: PROMPTS,
    files: { 'init.hql': 'set hivevar:x=7;\n' },
    args: ['--silent=true', '-i', 'init.hql', ...e('select ${x} as x')],
  },
  'an init script that fails': {
    debris: PROMPTS,
    files: { 'init.hql': 'select nothing;\n' },
    args: ['--silent=true', '-i', 'init.hql', ...e('select 1')],
  },
  'both -e and -f': { ...script('select 1;', '-e', 'select 2;'), code: 1 },
  'a missing script': { args: ['-f', 'missing.hql'], code: 2 },
  'an unknown flag': { args: ['-z'], debris: /^Unrecognized option[^]*/, code: 255 },
  'an empty script': script(''),
  'a script with Windows line ends': script('select 1 as a,\r\n2 as b;\r\nselect 3;\r\n'),
  'a string over two lines': script("select length('a\nb') as n;\n"),
  'a comment after the last statement': script('select 1; -- done\n-- really\n'),
  'a quote in a comment': script("-- it's\nselect 1 -- it's\n;\nselect 2;\n"),
  'a hint': script('select /*+ repartition(1) */ 1 as a;\n'),
  'empty statements': script('select 1;;\n;\nselect 2;\n'),
  '!outputformat and !set': script(
    '!outputformat tsv2\nselect 1, 2;\n!set showheader false\n!set outputformat table\nselect 3;\n',
  ),
  '!quit': script('select 1;\n!quit\nselect 2;\n'),
  '!q': script('select 1;\n!q\nselect 2;\n'),
  '!sh': script('!sh echo hello\nselect 1;\n'),
  '!sh that fails': { ...script('!sh false\nselect 1;\n'), code: 2 },
  '!sql': script('!sql select 1;\n'),
  '!reconnect': script('set hivevar:x=1;\n!reconnect\nset hivevar:x;\n'),
  '!close': { ...script('!close\nselect 1;\n'), code: 2 },
  'an unknown command': { ...script('!nonsense\nselect 1;\n'), code: 2 },
  '!tables': script('create temporary view compared as select 1 as a;\n!tables compared\n'),
  '!columns': script(
    '!outputformat tsv2\ncreate temporary view compared as select 1 as a, 1.50 as b;\n!columns compared\n!describe compared\n',
  ),
  '!run': {
    ...script(''),
    files: { 'script.hql': '!run inner.hql\nselect 2;\n', 'inner.hql': 'select\n1;\n' },
  },
  source: {
    ...script(''),
    files: { 'script.hql': 'source inner.hql;\nselect 2;\n', 'inner.hql': 'select\n1;\n' },
  },
  'a failure under source': {
    ...script(''),
    files: { 'script.hql': 'source inner.hql;\nselect 2;\n', 'inner.hql': 'select nothing;\n' },
    code: 2,
  },
  '!record': script('!record copy.txt\nselect 1;\n!record\n'),
};
