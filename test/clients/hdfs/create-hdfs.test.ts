import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect } from 'chai';
import { createHdfs } from '../../../src/clients/hdfs/create-hdfs.js';
import type { HdfsSettings } from '../../../src/clients/hdfs/hdfs.js';
import { failureOf } from '../../support/failure.js';

describe('the WebHDFS client, against faults that a real cluster cannot give on demand', () => {
  const servers: Server[] = [];
  afterEach(() => servers.splice(0).forEach((server) => server.close().closeAllConnections()));

  async function serve(listener: RequestListener) {
    const server = createServer(listener).listen(0, '127.0.0.1');
    servers.push(server);
    await once(server, 'listening');
    return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  }
  const answer =
    (status: number, body: unknown): RequestListener =>
    (request, response) =>
      request
        .resume()
        .on('end', () =>
          response.writeHead(status).end(typeof body === 'string' ? body : JSON.stringify(body)),
        );
  const redirectTo = (url: string) =>
    serve((_, response) => response.writeHead(307, { location: `${url}/x?delegation=secret` }).end());
  const client = (urls: string[], settings: Partial<HdfsSettings> = {}) =>
    createHdfs({ urls, user: 'u', timeoutMs: 5000, ...settings });
  const standby = { RemoteException: { exception: 'StandbyException', message: 'in state standby' } };

  it('goes to the other NameNode when one is standby, and stays there', async () => {
    let asked = 0;
    const first = await serve((...call) => (asked++, answer(403, standby)(...call)));
    const hdfs = client([first, await serve(answer(200, { boolean: true }))]);
    expect([await hdfs.remove('/a'), await hdfs.remove('/b'), asked]).to.deep.equal([true, true, 1]);
  });

  it('does not take a 404 page or a web page for an absent file', async () => {
    for (const status of [404, 200]) {
      const hdfs = client([await serve(answer(status, '<html>hello</html>'))]);
      for (const call of [
        () => hdfs.stat('/a'),
        () => hdfs.list('/a'),
        () => hdfs.read('/a'),
        () => hdfs.rename('/a', '/b'),
      ]) {
        expect((await failureOf(call())).message).to.include('not a WebHDFS answer');
      }
    }
  });

  it('takes a 503 from a DataNode for a failure, and shows no token', async () => {
    const hdfs = client([await redirectTo(await serve(answer(503, 'busy')))]);
    for (const call of [() => hdfs.read('/a'), () => hdfs.write('/a', 'x')]) {
      const error = await failureOf(call());
      expect(error).to.include({ transient: true });
      expect(error.message).to.include('HTTP 503').and.not.include('secret');
    }
  });

  it('fails a read or a listing that is cut short', async () => {
    const cut = await serve((_, response) =>
      response.writeHead(200, { 'content-length': 10 }).write('half', () => response.destroy()),
    );
    expect((await failureOf(client([await redirectTo(cut)]).read('/a'))).message).to.include(
      'the DataNode at',
    );
    expect((await failureOf(client([cut]).list('/a'))).message).to.include('the NameNode at');
  });

  it('gives up on a silent NameNode or DataNode', async () => {
    const silent = await serve(() => undefined);
    async function* endless() {
      for (;;) yield Buffer.alloc(1 << 20);
    }
    const errors = await Promise.all([
      failureOf(client([silent], { timeoutMs: 300 }).stat('/a')),
      failureOf(client([await redirectTo(silent)], { timeoutMs: 300 }).write('/a', endless())),
    ]);
    for (const { message } of errors) expect(message).to.include('no answer for 0.3 s');
  });

  it('never sends a rename again after a lost reply', async () => {
    let asked = 0;
    const url = await serve((request) => (asked++, request.socket.destroy()));
    expect(await failureOf(client([url]).rename('/a', '/b'))).to.include({ transient: true });
    expect(asked).to.equal(1);
  });

  it('rewrites the address of a DataNode, and sends it no password', async () => {
    const datanode = await serve((request, response) =>
      response.end(request.headers.authorization ?? 'none'),
    );
    const datanodes = { 'inside.invalid': new URL(datanode).host };
    const hdfs = client([await redirectTo('http://inside.invalid:9864')], { password: 'p', datanodes });
    expect(String(await hdfs.read('/a'))).to.equal('none');
  });

  it('stops with the reason of its signal', async () => {
    const stop = new AbortController();
    const url = await serve(() => stop.abort(new Error('stopped')));
    expect(await failureOf(client([url]).stat('/a', stop))).to.equal(stop.signal.reason);
  });
});
