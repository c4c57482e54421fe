import { buffer } from 'node:stream/consumers';
import { expect } from 'chai';
import { createHdfs } from '../../../src/clients/hdfs/create-hdfs.js';
import type { HdfsSettings } from '../../../src/clients/hdfs/hdfs.js';
import { failureOf } from '../../support/failure.js';
import { answer, useServers } from '../servers.js';

describe('the WebHDFS client, against faults that a real cluster cannot give on demand', () => {
  const { serve, stopped } = useServers();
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

  it('leaves a silent NameNode for the other long before the timeout', async function () {
    this.timeout(30_000);
    const absent = { RemoteException: { exception: 'FileNotFoundException' } };
    const hdfs = client([await serve(() => undefined), await serve(answer(404, absent))], {
      timeoutMs: 600_000,
    });
    expect(await hdfs.stat('/a')).to.equal(undefined);
  });

  it('sends a large stream to another DataNode when the first is stopped', async () => {
    let stored = Buffer.alloc(0);
    const dead = await stopped();
    const alive = await serve(async (request, response) => {
      stored = await buffer(request);
      response.writeHead(201).end();
    });
    const namenode = await serve((request, response) => {
      const query = new URL(request.url!, dead).searchParams;
      const FileStatus = { pathSuffix: '', type: 'FILE', length: stored.length, modificationTime: 1 };
      if (query.get('op') === 'GETFILESTATUS') return response.end(JSON.stringify({ FileStatus }));
      response
        .writeHead(307, { location: query.get('excludedatanodes') === '127.0.0.1' ? alive : dead })
        .end();
    });
    async function* reusingItsBuffers() {
      const buffers = [Buffer.alloc(300_000), Buffer.alloc(300_000)];
      for (let count = 0; count < 9; count++) yield buffers[count % 2].fill(count);
    }
    expect(await client([namenode]).write('/a', reusingItsBuffers())).to.equal(2_700_000);
    const expected = Array.from({ length: 9 }, (_, count) => Buffer.alloc(300_000, count));
    expect(stored.equals(Buffer.concat(expected))).to.equal(true);
  });

  it('sends a small stream whole, and so can send it again', async () => {
    const lengths: unknown[] = [];
    const datanode = await serve((request, response) =>
      answer(lengths.push(request.headers['content-length']) === 1 ? 503 : 201, '')(request, response),
    );
    async function* small() {
      yield* [Buffer.from('ab'), Buffer.from('cde')];
    }
    expect(await client([await redirectTo(datanode)]).write('/a', small(), { overwrite: true })).to.equal(5);
    expect(lengths).to.deep.equal(['5', '5']);
  });

  it('blames a stopped DataNode, and not the NameNodes', async () => {
    const hdfs = client([await serve(answer(403, standby)), await redirectTo(await stopped())]);
    expect((await failureOf(hdfs.read('/a'))).message).to.match(/^Lost or could not reach the DataNode/);
  });

  it('waits for a gateway that answers a failover with server errors', async () => {
    let asked = 0;
    const url = await serve((...call) =>
      (++asked <= 3 ? answer(500, '') : answer(200, { boolean: true }))(...call),
    );
    expect(await client([`${url}/gateway/default`]).remove('/a')).to.equal(true);
  });

  it('lists in one call where the server cannot list by page', async () => {
    const message = 'op=LISTSTATUS_BATCH is not supported';
    const unsupported = answer(400, {
      RemoteException: { exception: 'UnsupportedOperationException', message },
    });
    const FileStatus = [{ pathSuffix: 'b', type: 'FILE', length: 2, modificationTime: 3 }];
    const listing = answer(200, { FileStatuses: { FileStatus } });
    const url = await serve((request, response) =>
      (request.url!.includes('_BATCH') ? unsupported : listing)(request, response),
    );
    expect(await client([url]).list('/a')).to.deep.equal([
      { name: 'b', type: 'file', length: 2, modified: 3 },
    ]);
  });

  it('stops with the reason of its signal', async () => {
    const stop = new AbortController();
    const url = await serve(() => stop.abort(new Error('stopped')));
    expect(await failureOf(client([url]).stat('/a', stop))).to.equal(stop.signal.reason);
  });
});
