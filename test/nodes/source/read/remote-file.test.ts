import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect } from 'chai';
import type { Opened } from '../../../../src/nodes/source/read/input.js';
import { remoteFile } from '../../../../src/nodes/source/read/remote-file.js';
import { unpack } from '../../../../src/nodes/source/read/unpack.js';
import { failureOf } from '../../../support/failure.js';
import { zipOf } from './archives.js';
import { collect, ORDERS, sourceOf } from '../orders.js';

const { signal } = new AbortController();
const BODY = 'id\n1\n2\n3\n';

describe('a URL', () => {
  const servers: Server[] = [];
  afterEach(() => {
    for (const server of servers.splice(0)) server.close().closeAllConnections();
    delete process.env.FAREHOUSE_TEST_TOKEN;
  });

  /** Answers each request with the next handler, and with the last from then on. */
  async function serve(...handlers: RequestListener[]) {
    const requests: IncomingMessage[] = [];
    const server = createServer((request, response) =>
      handlers[Math.min(requests.push(request), handlers.length) - 1](request, response),
    );
    servers.push(server);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`, requests };
  }
  const reply =
    (status: number, headers = {}, body: string | Buffer = ''): RequestListener =>
    (_, response) =>
      response.writeHead(status, headers).end(body);
  const breakOff: RequestListener = (_, response) =>
    response
      .writeHead(200, { etag: '"a"', 'content-length': BODY.length })
      .write(BODY.slice(0, 4), () => response.socket?.end());

  async function download(url: string, yaml = ORDERS): Promise<string> {
    const opened = (await remoteFile(url, sourceOf(yaml)).open(undefined, signal)) as Opened;
    let text = '';
    for await (const { bytes } of unpack(opened, () => undefined)) text += await collect(bytes);
    return text;
  }

  it('is followed through redirects, and its headers go to their own site alone', async () => {
    const store = await serve(reply(200, {}, zipOf({ 'a.csv': BODY })));
    const api = await serve(reply(302, { location: '/next' }), reply(307, { location: store.url }));
    const yaml = `${ORDERS}headers: { '${api.url}': { Authorization: 'Bearer \${env:FAREHOUSE_TEST_TOKEN}' } }`;
    expect((await failureOf(download(api.url, yaml))).message).to.match(
      /needs the environment variable FAREHOUSE_TEST_TOKEN/,
    );

    process.env.FAREHOUSE_TEST_TOKEN = 'sesame';
    expect(await download(api.url, yaml)).to.equal(BODY);
    const sent = [...api.requests, ...store.requests].map(({ headers }) => headers.authorization);
    expect(sent).to.deep.equal(['Bearer sesame', 'Bearer sesame', undefined]);
  });

  it('is tried again after a passing fault, and not after a lasting one', async () => {
    const flaky = await serve(reply(503), (request) => request.socket.destroy(), reply(200, {}, BODY));
    expect(await download(flaky.url)).to.equal(BODY);
    const absent = await serve(reply(404));
    expect((await failureOf(download(absent.url))).message).to.equal('The server answered 404 Not Found.');
    expect(absent.requests).to.have.length(1);
    const loop = await serve(reply(302, { location: '/' }));
    expect((await failureOf(download(loop.url))).message).to.match(/redirects more than 10 times/);
  });

  it('is resumed where it broke off, unless the file has changed', async () => {
    const same = await serve(
      breakOff,
      reply(206, { etag: '"a"', 'content-range': 'bytes 4-8/9' }, BODY.slice(4)),
    );
    expect(await download(same.url)).to.equal(BODY);
    expect(same.requests[1].headers).to.include({ range: 'bytes=4-', 'if-range': '"a"' });
    const changed = await serve(breakOff, reply(200, { etag: '"b"' }, BODY));
    expect(await failureOf(download(changed.url))).to.include({
      message: 'The download broke off after 4 bytes.',
      transient: true,
    });
  });

  it('is asked for only if it has changed', async () => {
    const modified = 'Wed, 31 Jan 2024 00:00:00 GMT';
    for (const [header, value, condition] of [
      ['etag', '"a"', 'if-none-match'],
      ['last-modified', modified, 'if-modified-since'],
    ]) {
      const { url, requests } = await serve(reply(200, { [header]: value }, BODY), reply(304));
      const input = remoteFile(url, sourceOf());
      const opened = (await input.open(undefined, signal)) as Opened;
      await opened.close();
      expect(await input.open(opened.stamp, signal)).to.equal('unchanged');
      expect(requests[1].headers[condition]).to.equal(value);
    }
  });

  it('is named without its secrets', () => {
    const { name, label } = remoteFile(
      'https://me:pw@example.com/a.zip?year=2021&X-Amz-Signature=s&api_key=k&token=t#x',
      sourceOf(),
    );
    expect([name, label]).to.deep.equal(Array(2).fill('https://example.com/a.zip?year=2021'));
  });
});
