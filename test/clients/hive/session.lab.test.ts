import { expect } from 'chai';
import { ConnectionError } from '../../../src/clients/hive/errors.js';
import type { HiveSession } from '../../../src/clients/hive/session.js';
import { StatementError } from '../../../src/sql/statement-error.js';
import { failureOf } from '../../support/failure.js';
import { faultyLink } from './faulty-link.js';
import { labServer, labSession } from './lab-server.js';
import { tracked } from './slow-statement.js';
import { freePorts } from './thrift-modes.js';

describe('a Thrift session', () => {
  let session: HiveSession;
  let observer: HiveSession;
  before(async () => ([session, observer] = await Promise.all([labSession(), labSession()])));
  after(() => Promise.all([session.close(), observer.close()]));

  it('gives each value exactly, and keeps columns that share a name', async () => {
    const { columns, rows } = await session.query(
      `select 9223372036854775807L as a, -9007199254740993L as a, 12345678901234567890.123456789012345670 as \`a.b\`,
        4.9e-324d as d, -128y as t, X'00ff' as b, 'a\\u0000😀' as s, timestamp'2022-01-01 10:00:00.000001' as at, map(1, 2) as m`,
    );
    expect(columns.map(({ name, type }) => `${name} ${type}`)).to.deep.equal([
      'a bigint',
      'a bigint',
      'a.b decimal(38,18)',
      'd double',
      't tinyint',
      'b binary',
      's string',
      'at timestamp',
      'm map',
    ]);
    expect(rows).to.deep.equal([
      [
        2n ** 63n - 1n,
        -9007199254740993n,
        '12345678901234567890.123456789012345670',
        5e-324,
        -128,
        Buffer.of(0, 255),
        'a\0😀',
        '2022-01-01 10:00:00.000001',
        '{1:2}',
      ],
    ]);
  });

  it('puts NULLs in the right rows of every batch', async () => {
    const { rows } = await session.query(
      "select if(id % 7 = 0, null, id), if(id < 3, null, ''), if(id % 501 = 500, null, false), double(null) from range(0, 3000, 1, 1)",
    );
    expect(rows).to.deep.equal(
      Array.from({ length: 3000 }, (_, id) => [
        id % 7 === 0 ? null : BigInt(id),
        id < 3 ? null : '',
        id % 501 === 500 ? null : false,
        null,
      ]),
    );
  });

  it("reports the server's message and position without its stack, and carries on", async () => {
    const error = (await failureOf(
      session.query('select 1,\n  fair from values (1) t(fare)'),
    )) as StatementError;
    expect(error).to.be.instanceOf(StatementError);
    expect(error).to.deep.include({
      errorClass: 'UNRESOLVED_COLUMN.WITH_SUGGESTION',
      position: { line: 2, column: 2 },
      transient: false,
    });
    expect(error.message)
      .to.include('`fair`')
      .and.not.match(/\n|org\.apache/);
    expect(error.detail).to.include('\tat org.apache');
    expect((await session.query('select 1')).rows).to.deep.equal([[1]]);
  });

  it('fails, and does not end early, when a later partition does', async () => {
    const error = await failureOf(
      session.query("select if(id < 1500, id, raise_error('Bad row')) from range(0, 2000, 1, 2)"),
    );
    expect(error).to.be.instanceOf(StatementError);
    expect(error.message).to.include('Bad row').and.not.include('org.apache');
  });

  // The first works while it is polled, and the second while its rows are fetched.
  for (const [when, kind] of [
    ['runs', 'slow'],
    ['is fetched', 'slowRows'],
  ] as const) {
    it(`cancels a statement on the server while it ${when}`, async () => {
      const own = await labSession();
      const [statement, controller] = [tracked(observer), new AbortController()];
      const failure = failureOf(own.query(statement[kind], controller));
      await statement.started();
      controller.abort(new Error('Enough.'));
      expect((await failure).message).to.equal('Enough.');
      await statement.stopped();
      await own.close();
    });
  }

  it('cancels the work for later rows when a reader leaves early', async () => {
    const statement = tracked(observer);
    const operation = await session.start(
      `select string(id) from range(0, 600, 1, 1) union all ${statement.slowRows}`,
    );
    for await (const batch of operation.batches()) {
      expect(batch[0]).to.deep.equal(['0']);
      await statement.started();
      break;
    }
    await statement.stopped();
    expect((await session.query('select 1')).rows).to.deep.equal([[1]]);
  });

  it('lets a statement outlast the deadline while the server answers', async () => {
    const link = await faultyLink((await labServer()).url);
    const hasty = await labSession({ url: link.url, timeoutMs: 4000 });
    const { rows } = await hasty.query(
      "select reflect('java.lang.Thread', 'sleep', 4500L), 1 from range(0, 1, 1, 1)",
    );
    expect(rows[0][1]).to.equal(1);

    link.goSilent();
    const error = await failureOf(hasty.query('select 1')).finally(link.close);
    expect(error).to.be.instanceOf(ConnectionError).and.include({ transient: true });
    expect(error.message).to.include('did not answer within 4 s');
    expect(hasty.alive).to.equal(false);
  });

  it('fails a call whose connection is reset', async () => {
    const link = await faultyLink((await labServer()).url);
    const doomed = await labSession({ url: link.url });
    link.goSilent();
    const failure = failureOf(doomed.query('select 1'));
    link.reset();
    expect((await failure.finally(link.close)).message).to.include('Lost the connection');
    await doomed.close();
  });

  it('gives up on a server that never answers, at the deadline or an abort', async () => {
    const link = await faultyLink((await labServer()).url);
    link.goSilent();
    const [late, aborted] = await Promise.all([
      failureOf(labSession({ url: link.url, timeoutMs: 200 })),
      failureOf(labSession({ url: link.url, signal: AbortSignal.timeout(50) })),
    ]).finally(link.close);
    expect(late.message).to.match(/did not answer.*Check the port/);
    expect(aborted.name).to.equal('TimeoutError');
  });

  it('names a port on which nothing listens', async () => {
    const [port] = await freePorts(1);
    const error = await failureOf(labSession({ url: `jdbc:hive2://127.0.0.1:${port}` }));
    expect(error.message).to.include(`127.0.0.1:${port}`).and.include('is the port right');
  });
});
