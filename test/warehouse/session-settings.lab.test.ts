import { expect } from 'chai';
import { quoteString } from '../../src/sql/quote.js';
import { Warehouse } from '../../src/warehouse/warehouse.js';
import { failureOf } from '../support/failure.js';
import { Sandbox } from '../support/sandbox.js';

describe('a session on a server with other defaults', () => {
  const NO_MARKER = { 'spark.hadoop.mapreduce.fileoutputcommitter.marksuccessfuljobs': 'false' };
  let box: Sandbox;
  let warehouse: Warehouse;

  before(async () => {
    box = new Sandbox();
    const { profile } = await box.warehouse();
    const jdbc = `${profile.jdbc}?spark.sql.parser.escapedStringLiterals=true;spark.sql.error.messageFormat=STANDARD`;
    const options = { namespace: box.namespace, databases: new Set<string>(), lockTimeoutMs: 60_000 };
    warehouse = new Warehouse({ ...profile, jdbc, spark: NO_MARKER }, options);
  });
  after(async () => {
    await warehouse.close();
    await box.destroy();
  });

  it('reads a quoted string as it was', async () => {
    const text = 'it\'s a \\ and a "\t"';
    expect((await warehouse.sql().query(`select ${quoteString(text)}`)).rows).to.deep.equal([[text]]);
  });

  it('names the class of an error', async () => {
    const error = await failureOf(warehouse.sql().query(`show tables in ${box.namespace}_absent`));
    expect(error).to.include({ errorClass: 'SCHEMA_NOT_FOUND' });
  });

  it('describes every field of a wide struct', async () => {
    const names = Array.from({ length: 120 }, (_, index) => `f${index}`);
    const struct = `struct(${names.map((name) => `1 as ${name}`).join()})`;
    const { rows } = await warehouse.sql().query(`describe query select ${struct} as wide`);
    expect(rows[0][1]).to.equal(`struct<${names.map((name) => `${name}:int`).join()}>`);
  });

  it("gives Hadoop the profile's settings, and a node's over them", async () => {
    async function filesWritten(name: string, spark: Record<string, string>) {
      const dir = warehouse.path(name);
      await warehouse
        .sql({ spark })
        .execute(`insert overwrite directory '${warehouse.uri(dir)}' using parquet select 1 as n`);
      return (await warehouse.hdfs.list(dir)).map((file) => file.name);
    }
    expect(await filesWritten('plain', {}))
      .to.have.length(1)
      .and.not.include('_SUCCESS');
    expect(await filesWritten('marked', { [Object.keys(NO_MARKER)[0]]: 'true' })).to.include('_SUCCESS');
  });
});
