import { expect } from 'chai';
import { connect } from '../../../src/clients/hive/connect.js';
import { ConnectionError } from '../../../src/clients/hive/errors.js';
import type { ConnectOptions } from '../../../src/clients/hive/session.js';
import { Workplace } from '../../tools/beeline/runners.js';
import { failureOf } from '../../support/failure.js';
import { tracked } from './slow-statement.js';
import { MODES, startThriftModes, type Mode } from './thrift-modes.js';

describe("the connection modes of Spark's Thrift server", () => {
  const modes = Object.keys(MODES) as Mode[];
  let servers: Awaited<ReturnType<typeof startThriftModes>>;
  before(async () => (servers = await startThriftModes()));
  after(() => servers?.stop());

  const open = (url: string, options: Partial<ConnectOptions> = {}) =>
    connect({ url, user: 'ann', password: servers.password, caFile: servers.caFile, ...options });

  async function refusal(url: string, options?: Partial<ConnectOptions>): Promise<string> {
    const error = await failureOf(open(url, options));
    expect(error).to.be.instanceOf(ConnectionError);
    expect(error.message).not.to.include(options?.password ?? servers.password);
    return error.message;
  }

  for (const mode of modes) {
    it(`${mode}: signs in, reads a result of many batches, and cancels`, async () => {
      const [session, observer] = await Promise.all([open(servers.url(mode)), open(servers.url(mode))]);
      const { rows } = await session.query(
        "select id, repeat('é', 100), current_user() from range(0, 12000, 1, 1)",
      );
      expect(rows).to.have.length(12_000);
      expect(rows.at(-1)).to.deep.equal([11_999n, 'é'.repeat(100), 'ann']);

      const [statement, controller] = [tracked(observer), new AbortController()];
      const failure = failureOf(session.query(statement.slow, controller));
      await statement.started();
      controller.abort(new Error('Enough.'));
      expect((await failure).message).to.equal('Enough.');
      await statement.stopped();
      await Promise.all([session.close(), observer.close()]);
    });
  }

  for (const mode of modes.filter((each) => each !== 'nosasl')) {
    it(`${mode}: names a wrong password`, async () => {
      expect(await refusal(servers.url(mode), { password: 'not-the-one' })).to.match(
        /refused the user `ann`.*password/,
      );
    });
  }

  /** For each server, what a client in another mode must be told. */
  const ADVICE: Record<Mode, Partial<Record<Mode, RegExp>>> = {
    sasl: { nosasl: /auth=noSasl/, http: /no transportMode=http/, tls: /ssl=true/, https: /ssl=true/ },
    nosasl: { sasl: /Add ;auth=noSasl/, http: /no transportMode=http/, tls: /ssl=true/, https: /ssl=true/ },
    http: {
      sasl: /speaks HTTP/,
      nosasl: /speaks HTTP/,
      tls: /take ssl=true out/,
      https: /take ssl=true out/,
    },
    tls: { sasl: /ssl=true/, nosasl: /ssl=true/, http: /ssl=true/, https: /no transportMode=http/ },
    https: { sasl: /ssl=true/, nosasl: /ssl=true/, http: /ssl=true/, tls: /speaks HTTP/ },
  };
  for (const server of modes) {
    it(`${server}: tells a client in any other mode what to change`, async () => {
      const checks = Object.entries(ADVICE[server]).map(async ([client, advice]) => {
        const message = await refusal(servers.url(server, client as Mode));
        expect(message, client).to.match(advice);
      });
      await Promise.all(checks);
    });
  }

  it('names a wrong httpPath', async () => {
    expect(await refusal(servers.url('http').replace('cliservice', 'other'))).to.match(/HTTP 40\d.*httpPath/);
  });

  for (const mode of ['tls', 'https'] as const) {
    it(`${mode}: verifies the certificate and its name, unless told not to`, async () => {
      const url = servers.url(mode);
      expect(await refusal(url, { caFile: undefined })).to.match(/not trusted.*sslCaFile=FILE/);
      expect(await refusal(url.replace('127.0.0.1', 'localhost'))).to.match(/not trusted.*localhost/);
      await (await open(`${url};sslVerify=false`, { caFile: undefined })).close();
    });
  }

  it('keeps the password out of all that the runner prints', async () => {
    const place = new Workplace();
    const url = `${servers.url('https')};sslCaFile=${servers.caFile};user=ann;password=`;
    const run = (password: string) =>
      place.ours(['--verbose', '--outputformat=csv2', '-u', url + password, '-e', 'select 1 as one']);
    const [right, wrong] = await Promise.all([run(servers.password), run('not-the-one')]).finally(() =>
      place.remove(),
    );
    expect(right).to.include({ code: 0, stdout: 'one\n1\n' });
    expect(wrong).to.include({ code: 1, stdout: '' });
    expect(right.stderr + wrong.stderr)
      .to.include('refused the user')
      .and.not.include(servers.password)
      .and.not.include('not-the-one');
  });
});
