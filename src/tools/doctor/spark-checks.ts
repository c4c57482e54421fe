import { FarehouseError } from '../../errors.js';
import { quoteIdentifier, quoteString } from '../../sql/quote.js';
import { StatementError } from '../../sql/statement-error.js';
import type { Sql } from '../../warehouse/sql.js';
import { ANYTHING, NOT_SIGNED_IN, UNTRUSTED, type Check } from './check.js';

const SINGLE_SESSION = 'spark.sql.hive.thriftServer.singleSession';
const IMPERSONATION: [RegExp, string] = [
  /impersonate/,
  'Start the Thrift server with `hive.server2.enable.doAs=false`, so that all of its work is done by one account.',
];

export const thriftCheck: Check = {
  name: 'thrift',
  needs: [],
  service: 'thrift',
  async run({ warehouse, id, signal }) {
    const sql = warehouse.sql({ signal });
    const version = await checkVersion(sql);
    await checkErrorClasses(sql, id);
    await checkOwnSessions(sql);
    return `ran a query on Spark ${version}`;
  },
  fixes: [
    UNTRUSTED,
    [
      /requires Kerberos/,
      "Add the server's principal to `jdbc` in the profile, as in ;principal=hive/_HOST@EXAMPLE.COM, and run `kinit`.",
    ],
    [
      /ZooKeeper/,
      'Set `jdbc` in the profile to the hosts of ZooKeeper and to the namespace that the Thrift servers register in.',
    ],
    IMPERSONATION,
    NOT_SIGNED_IN,
    [/one session/, `Start the Thrift server without \`${SINGLE_SESSION}\`.`],
    [
      /too old|not answer like Spark/,
      "Point `jdbc` in the profile at the Thrift server of Spark 3.5 or 4. Hive's own HiveServer2 cannot build a project.",
    ],
    [
      /Cannot modify|CANNOT_MODIFY/,
      'Remove that setting from `spark` in farehouse.yaml: a running Thrift server cannot change it.',
    ],
    [
      ANYTHING,
      "See that Spark's Thrift server is running, and set `jdbc` in the profile to the URL that beeline uses for it.",
    ],
  ],
};

export const sparkReadCheck: Check = {
  name: 'spark-read',
  needs: ['datanode', 'thrift'],
  service: 'thrift',
  async run({ warehouse, file, text, signal }) {
    const { rows } = await warehouse
      .sql({ signal })
      .query(`select value from text.${quoteIdentifier(warehouse.uri(file))}`);
    const read = rows.map(([line]) => String(line)).sort();
    if (read.join() !== text.trimEnd().split('\n').sort().join())
      throw new FarehouseError(`Spark read other lines from ${file}.`);
    return 'read that file';
  },
  fixes: [
    IMPERSONATION,
    [
      /AccessControl|Permission denied/,
      "Let the Thrift server's user read and write the profile's `root`, with a shared group or a default ACL.",
    ],
    [
      ANYTHING,
      'Spark must see the HDFS that `webhdfs` names. Set `filesystem` in the profile to its name, such as hdfs://nameservice1.',
    ],
  ],
};

export const sparkWriteCheck: Check = {
  name: 'spark-write',
  needs: ['spark-read'],
  service: 'thrift',
  async run({ warehouse, id, dir, signal }) {
    const sql = warehouse.sql({ signal });
    const database = quoteIdentifier(id);
    const location = (name: string): string => `location ${quoteString(warehouse.uri(`${dir}/${name}`))}`;
    try {
      await sql.execute(`create database ${database}`);
      await sql.execute(`create table ${database}.one using parquet ${location('one')} as select 1 as n`);
      await sql.execute(`create view ${database}.published as select n from ${database}.one`);
    } finally {
      await warehouse
        .sql({ signal: AbortSignal.timeout(30_000) })
        .execute(`drop database if exists ${database} cascade`)
        .catch(() => undefined);
    }
    if (!(await warehouse.hdfs.remove(`${dir}/one`, { signal })))
      throw new FarehouseError(`Spark wrote a table, but its files are not in ${dir}/one.`);
    return 'made a database, a table and a view, and removed them';
  },
  fixes: [
    IMPERSONATION,
    [
      /AccessControl|Permission denied/,
      "The profile's `user` and the Thrift server's user must both be able to write under `root`, and the second in the warehouse directory. Give them a shared group or a default ACL, and start the Thrift server with `hive.server2.enable.doAs=false`.",
    ],
    [
      ANYTHING,
      "Let the profile's `user` create databases, tables and views, and see that the Thrift server reaches its metastore.",
    ],
  ],
};

async function checkVersion(sql: Sql): Promise<string> {
  const { rows } = await sql.query('select version()');
  const [version = ''] = String(rows[0]?.[0]).split(' ');
  if (version.localeCompare('3.5', 'en', { numeric: true }) >= 0) return version;
  throw new FarehouseError(`The server is too old: it has version ${version}.`);
}

/** A run tells what is absent from what has failed by the class of the error. Hive, of any version, names none. */
async function checkErrorClasses(sql: Sql, absentDatabase: string): Promise<void> {
  try {
    await sql.execute(`show tables in ${quoteIdentifier(absentDatabase)}`);
  } catch (error) {
    if (!(error instanceof StatementError) || error.transient) throw error;
    if (error.errorClass === 'SCHEMA_NOT_FOUND') return;
    throw new FarehouseError(
      `The server does not answer like Spark. Of a database that is absent it says: ${error.message}`,
    );
  }
}

async function checkOwnSessions(sql: Sql): Promise<void> {
  const { rows } = await sql.query(`set ${SINGLE_SESSION}`);
  if (String(rows[0]?.[1]).toLowerCase() !== 'true') return;
  throw new FarehouseError(
    "The server has one session for all its users, so each node's settings would apply to everyone's statements.",
  );
}
