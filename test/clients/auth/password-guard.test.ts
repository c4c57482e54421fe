import { mkdtempSync, rmSync, writeFileSync, mkdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { stringify } from 'yaml';
import { forgetRefusals } from '../../../src/clients/auth/password-guard.js';
import { createHdfs } from '../../../src/clients/hdfs/create-hdfs.js';
import { connect } from '../../../src/clients/hive/connect.js';
import { createLivy } from '../../../src/clients/livy/livy.js';
import { listen } from '../../deploy/forward.js';
import { farehouse } from '../../support/cli.js';
import { failureOf } from '../../support/failure.js';
import { answer, useServers } from '../servers.js';

describe('a wrong password', () => {
  const { serve } = useServers();
  const login = { user: 'ann', password: 'stale' };
  afterEach(forgetRefusals);

  async function refuser(status = 401, body: unknown = '<html>No</html>') {
    const server = { url: '', asked: 0 };
    server.url = await serve((...call) => (server.asked++, answer(status, body)(...call)));
    return server;
  }
  const jdbcOverHttp = (url: string) => `${url.replace('http', 'jdbc:hive2')}/;transportMode=http`;

  /** Five clients at once, and then another, as a scheduler makes for its next attempt. */
  async function expectRefusals(call: () => Promise<unknown>) {
    const errors = await Promise.all(Array.from({ length: 5 }, () => failureOf(call())));
    for (const error of [...errors, await failureOf(call())])
      expect(error).to.include({ transient: false }).and.property('message').includes('password');
  }

  const clients: Record<string, (url: string) => Promise<unknown>> = {
    WebHDFS: (url) => createHdfs({ ...login, urls: [url] }).write('/a', 'x'),
    Livy: (url) => createLivy({ ...login, url }).state('b'),
    'Thrift over HTTP': (url) => connect({ ...login, url: jdbcOverHttp(url) }),
  };
  for (const [name, call] of Object.entries(clients)) {
    for (const status of [401, 403]) {
      it(`goes once to ${name}, which answers ${status}`, async () => {
        const server = await refuser(status);
        await expectRefusals(() => call(server.url));
        expect(server.asked).to.equal(1);
      });
    }
  }

  it('goes once to Thrift with SASL', async () => {
    let asked = 0;
    const server = createServer((socket) => {
      asked++;
      socket
        .on('error', () => undefined)
        .resume()
        .end(Buffer.from('\x03\0\0\0\x02No'));
    });
    const url = `jdbc:hive2://127.0.0.1:${await listen(server)}`;
    await expectRefusals(() => connect({ ...login, url })).finally(() => server.close());
    expect(asked).to.equal(1);
  });

  it('does not hold back another password', async () => {
    const server = await refuser();
    for (const password of ['one', 'two', 'one'])
      await failureOf(createHdfs({ user: 'ann', password, urls: [server.url] }).stat('/a'));
    expect(server.asked).to.equal(2);
  });

  it('is not what a refusal of one path means', async () => {
    const server = await refuser(403, { RemoteException: { exception: 'AccessControlException' } });
    const hdfs = createHdfs({ ...login, urls: [server.url] });
    for (const path of ['/a', '/b']) await failureOf(hdfs.stat(path));
    expect(server.asked).to.equal(2);
  });

  for (const command of ['run', 'load shop.orders orders.csv', 'doctor', 'schedule --once']) {
    it(`goes once to each service in \`${command}\``, async function () {
      this.timeout(60_000);
      const hdfs = await refuser();
      const thrift = await refuser();
      const dir = mkdtempSync(join(tmpdir(), 'farehouse-test-'));
      const profiles = { far: { ...login, webhdfs: hdfs.url, jdbc: jdbcOverHttp(thrift.url) } };
      const schedules = { first: { cron: '0 1 * * *' }, second: { cron: '0 2 * * *' } };
      mkdirSync(join(dir, 'hql', 'shop'), { recursive: true });
      writeFileSync(join(dir, 'farehouse.yaml'), stringify({ name: 'test', profiles, schedules }));
      writeFileSync(join(dir, 'hql', 'shop', 'orders.source.yaml'), 'columns: { id: int }\n');
      writeFileSync(join(dir, 'orders.csv'), 'id\n1\n');
      const { code, stdout, stderr } = await farehouse(['--profile', 'far', ...command.split(' ')], {
        cwd: dir,
      });
      rmSync(dir, { recursive: true });
      expect(code, stderr).to.equal(1);
      expect(stdout + stderr).to.include('`password`');
      expect(hdfs.asked).to.equal(1);
      expect(thrift.asked).to.be.at.most(1);
    });
  }
});
