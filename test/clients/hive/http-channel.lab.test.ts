import { expect } from 'chai';
import { failureOf } from '../../support/failure.js';
import { httpBridge } from './http-bridge.js';
import { labServer, labSession } from './lab-server.js';
import { tracked } from './slow-statement.js';

describe('Thrift through an HTTP gateway', () => {
  let bridge: Awaited<ReturnType<typeof httpBridge>>;
  beforeEach(async () => (bridge = await httpBridge((await labServer()).url)));
  afterEach(() => bridge.close());
  const named = (name: string) => bridge.calls.filter((call) => call.name === name);

  it('polls again after a failed poll', async () => {
    const session = await labSession({ url: bridge.url });
    bridge.fails = ({ name }) => name === 'GetOperationStatus' && named(name).length <= 2;
    expect((await session.query('select 7')).rows).to.deep.equal([[7]]);
    expect(named('ExecuteStatement')).to.have.length(1);
    await session.close();
  });

  for (const call of ['ExecuteStatement', 'FetchResults']) {
    it(`never repeats ${call}, and closes the session on a new connection`, async () => {
      const session = await labSession({ url: bridge.url });
      bridge.fails = ({ name }) => name === call;
      expect(await failureOf(session.query('select 7'))).to.include({ transient: true });
      await session.close();
      expect(named(call)).to.have.length(1);
      expect(named('CloseSession').map(({ cookie }) => cookie)).to.deep.equal(['route=a']);
    });
  }

  it("cancels with the session's cookies", async () => {
    const session = await labSession({ url: `${bridge.url};http.cookie.own=1` });
    const observer = await labSession();
    const statement = tracked(observer);
    const controller = new AbortController();
    const failure = failureOf(session.query(statement.slow, controller));
    await statement.started();
    controller.abort();
    await failure;
    await statement.stopped();
    expect(named('CancelOperation').map(({ cookie }) => cookie)).to.deep.equal(['own=1; route=a']);
    await Promise.all([session.close(), observer.close()]);
  });

  it('asks for the proxy user when it opens the session', async () => {
    bridge.fails = () => true;
    await failureOf(labSession({ url: `${bridge.url};hive.server2.proxy.user=bob` }));
    expect(named('OpenSession')[0].bytes.toString()).to.include('\x17hive.server2.proxy.user\0\0\0\x03bob');
  });
});
