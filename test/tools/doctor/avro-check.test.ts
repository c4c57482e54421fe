import { expect } from 'chai';
import { StatementError } from '../../../src/sql/statement-error.js';
import { avroCheck } from '../../../src/tools/doctor/avro-check.js';
import type { Examination } from '../../../src/tools/doctor/check.js';

// The lab has the module, so a stand-in says what a server without it does. test/deploy checks the lab.
describe("doctor's check for Avro", () => {
  it('says how to add the module to a server that lacks it', async () => {
    const failure = new StatementError(
      'Failed to find data source: avro. Avro is built-in but external data source module since Spark 2.4.',
    );
    const session = { execute: () => Promise.reject(failure), close: () => Promise.resolve() };
    const examination = { id: 'x', warehouse: { connect: () => Promise.resolve(session) } };
    expect(await avroCheck.run(examination as unknown as Examination))
      .to.have.property('skipped')
      .that.includes('--packages org.apache.spark:spark-avro');
  });
});
