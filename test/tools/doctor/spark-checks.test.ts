import { expect } from 'chai';
import { statementError } from '../../../src/clients/hive/statement-error.js';
import type { Examination } from '../../../src/tools/doctor/check.js';
import { thriftCheck } from '../../../src/tools/doctor/spark-checks.js';
import { failureOf } from '../../support/failure.js';

// Stand-ins for servers that the lab's is not.
describe("doctor's check of the Thrift server", () => {
  async function fixFor(server: { version: string; absent: string; singleSession?: string }) {
    const sql = {
      query: async (text: string) => ({
        rows: [text.startsWith('set') ? ['key', server.singleSession] : [server.version]],
      }),
      execute: () => Promise.reject(statementError({ errorMessage: server.absent })),
    };
    const examination = { warehouse: { sql: () => sql }, id: 'absent' } as unknown as Examination;
    const { message } = await failureOf(thriftCheck.run(examination));
    return thriftCheck.fixes.find(([pattern]) => pattern.test(message))?.[1];
  }

  it('does not take Hive 4 for Spark', async () => {
    const absent =
      'Error while compiling statement: FAILED: SemanticException [Error 10072]: Database does not exist';
    expect(await fixFor({ version: '4.0.1 r3af4', absent })).to.include('HiveServer2 cannot');
  });

  it('refuses a server whose users share one session', async () => {
    const server = { version: '3.5.1 fd86', absent: '[SCHEMA_NOT_FOUND] None.', singleSession: 'true' };
    expect(await fixFor(server)).to.include('singleSession');
  });
});
