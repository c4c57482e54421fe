import { FarehouseError } from '../../errors.js';
import { quoteIdentifier, quoteString } from '../../sql/quote.js';
import { ANYTHING, NOT_SIGNED_IN, UNTRUSTED, type Check } from './check.js';

export const thriftCheck: Check = {
  name: 'thrift',
  needs: [],
  service: 'thrift',
  async run({ warehouse, signal }) {
    const { rows } = await warehouse.sql({ signal }).query('select version()');
    const [version = ''] = String(rows[0]?.[0]).split(' ');
    if (version.localeCompare('3.5', 'en', { numeric: true }) < 0)
      throw new FarehouseError(`The server is too old: it has version ${version}.`);
    return `ran a query on Spark ${version}`;
  },
  fixes: [
    UNTRUSTED,
    NOT_SIGNED_IN,
    [
      /too old/,
      "Point `jdbc` in the profile at the Thrift server of Spark 3.5. Hive's own HiveServer2 cannot build a project.",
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
    [
      /AccessControl|Permission denied/,
      "The profile's `user` and the Thrift server's user must both be able to write under `root`, and the second in the warehouse directory. Give them a shared group or a default ACL.",
    ],
    [
      ANYTHING,
      "Let the profile's `user` create databases, tables and views, and see that the Thrift server reaches its metastore.",
    ],
  ],
};
