import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import { createServer as createHttpsServer } from 'node:https';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { expect } from 'chai';
import { createHdfs } from '../../../src/clients/hdfs/create-hdfs.js';
import { proxyFor } from '../../../src/clients/http/proxy.js';
import { createLivy } from '../../../src/clients/livy/livy.js';
import { httpGet } from '../../../src/nodes/source/read/http-get.js';
import { relayTo } from '../../deploy/forward.js';
import { makeCertificate } from '../../deploy/gateway.js';
import { failureOf } from '../../support/failure.js';
import { answer, useServers } from '../servers.js';

describe('the choice of a proxy', () => {
  const env = { HTTP_PROXY: 'plain.test:3128', https_proxy: 'http://secure.test:3128' };
  const chosen = (url: string, NO_PROXY = '') => proxyFor(new URL(url), { ...env, NO_PROXY })?.hostname;

  it("goes by the URL's scheme, in either case of the variable", () => {
    expect([chosen('http://a.test'), chosen('https://a.test')]).to.deep.equal(['plain.test', 'secure.test']);
    expect(proxyFor(new URL('https://a.test'), { HTTP_PROXY: 'plain.test' })).to.equal(undefined);
  });

  it('leaves out this machine', () => {
    for (const host of ['localhost', '127.0.0.1', '127.8.0.2', '[::1]', 'lab.localhost'])
      expect(chosen(`http://${host}:9870`), host).to.equal(undefined);
  });

  const exceptions: [list: string, direct: string, proxied: string][] = [
    ['corp.test', 'nn.corp.test', 'notcorp.test'],
    ['other.test, .CORP.test', 'corp.test', 'corp.test.test'],
    ['*.corp.test', 'a.b.corp.test', 'b.test'],
    ['nn.test:9870', 'nn.test:9870', 'nn.test:8998'],
    ['nn.test:80', 'nn.test', 'nn.test:81'],
    ['192.0.2.0/25', '192.0.2.127', '192.0.2.128'],
    ['2001:db8::1', '[2001:db8::1]', '[2001:db8::2]'],
  ];
  for (const [list, direct, proxied] of exceptions) {
    it(`with NO_PROXY=${list}, leaves out ${direct} and not ${proxied}`, () => {
      expect(chosen(`http://${direct}`, list)).to.equal(undefined);
      expect(chosen(`http://${proxied}`, list)).to.equal('plain.test');
    });
  }

  it('refuses another kind of proxy, without showing its password', () => {
    expect(() => proxyFor(new URL('http://a.test'), { HTTP_PROXY: 'socks5://ann:sesame@p.test' }))
      .to.throw(/HTTP_PROXY must be an http or https URL/)
      .with.property('message')
      .not.include('sesame');
  });
});

// Only the test's own proxy knows the host cluster.test, so an answer shows that the request went through it.
describe('requests through a proxy', () => {
  const { start, serve } = useServers();
  const original = process.env;
  let dir: string;
  before(() => (dir = mkdtempSync(join(tmpdir(), 'farehouse-test-'))));
  after(() => rmSync(dir, { recursive: true }));
  afterEach(() => (process.env = original));

  function useProxy(url: string) {
    const others = Object.entries(original).filter(([name]) => !/_proxy$/i.test(name));
    process.env = { ...Object.fromEntries(others), HTTP_PROXY: url, HTTPS_PROXY: url };
  }

  /** WebHDFS with one file. */
  function oneFile(origin: string): RequestListener {
    let stored = Buffer.alloc(0);
    return async (request, response) => {
      const { pathname, searchParams } = new URL(request.url!, origin);
      const body = await buffer(request);
      if (searchParams.get('op') === 'GETFILESTATUS') {
        const FileStatus = { pathSuffix: '', type: 'FILE', length: stored.length, modificationTime: 1 };
        response.end(JSON.stringify({ FileStatus }));
      } else if (pathname !== '/data') response.writeHead(307, { location: `${origin}/data` }).end();
      else if (request.method === 'GET') response.end(stored);
      else {
        stored = body;
        response.writeHead(201).end();
      }
    };
  }

  async function expectRoundTrips(url: string, caFile?: string) {
    const hdfs = createHdfs({ urls: [url], user: 'u', caFile });
    await hdfs.write('/a', 'small');
    expect(String(await hdfs.read('/a'))).to.equal('small');
    async function* large() {
      for (let count = 0; count < 3; count++) yield Buffer.alloc(1 << 20, count);
    }
    await hdfs.write('/a', large());
    expect((await hdfs.read('/a'))?.equals(await buffer(large()))).to.equal(true);
    hdfs.close();
  }

  it('carry WebHDFS over http', async () => {
    useProxy(await serve(oneFile('http://cluster.test')));
    await expectRoundTrips('http://cluster.test');
  });

  it('carry WebHDFS over https in a tunnel, and still verify the certificate', async () => {
    const { tls, caFile } = makeCertificate(dir, 'DNS:cluster.test');
    const port = await start(createHttpsServer(tls, oneFile('https://cluster.test')));
    const asked = new Set<string>();
    const proxy = createServer().on('connect', ({ url, headers }, socket: Socket) => {
      asked.add(`${url} ${headers['proxy-authorization']}`);
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      relayTo({ host: '127.0.0.1', port })(socket);
    });
    useProxy(`http://ann:secret@127.0.0.1:${await start(proxy)}`);
    await expectRoundTrips('https://cluster.test', caFile);
    expect([...asked]).to.deep.equal(['cluster.test:443 Basic YW5uOnNlY3JldA==']);
    const untrusted = await failureOf(createHdfs({ urls: ['https://cluster.test'], user: 'u' }).stat('/a'));
    expect(untrusted).to.include({ transient: false }).and.property('message').includes('`ca_file`');
  });

  it('carry Livy and downloads', async () => {
    const seen: string[] = [];
    useProxy(
      await serve(async (request, response) => {
        seen.push(`${request.method} ${request.url} ${await text(request)}`);
        response.end('{"state":"starting"}');
      }),
    );
    await createLivy({ url: 'http://cluster.test:8998', user: 'u' }).submit({ name: 'b', file: 'f' });
    const options = { headers: {}, scopedHeaders: {}, signal: new AbortController().signal };
    await text(await httpGet('http://cluster.test/a.csv?n=1', options));
    expect(seen).to.deep.equal([
      'POST http://cluster.test:8998/batches {"name":"b","file":"f","proxyUser":"u"}',
      'GET http://cluster.test/a.csv?n=1 ',
    ]);
  });

  it("name the proxy when the refusal is its own, and not the profile's password", async () => {
    const proxy = createServer(answer(407, '')).on('connect', (_, socket) =>
      socket.end('HTTP/1.1 403 No\r\n\r\n'),
    );
    useProxy(`http://ann:sesame@127.0.0.1:${await start(proxy)}`);
    for (const url of ['http://cluster.test', 'https://cluster.test']) {
      const { message } = await failureOf(createHdfs({ urls: [url], user: 'u', password: 'p' }).stat('/a'));
      expect(message)
        .to.match(/the proxy answered 40[37].*NO_PROXY/)
        .and.not.match(/sesame|password/);
    }
  });
});
