import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { expect } from 'chai';
import { explainLog } from '../../../src/clients/livy/explain-log.js';
import { createLivy } from '../../../src/clients/livy/livy.js';
import { failureOf } from '../../support/failure.js';

// A stand-in, for the gateways and faults that the lab's Livy cannot be.
describe('the Livy client', () => {
  let server: Server;
  const batch = { name: 'b', file: '/main.py', queue: 'nightly' };
  async function serve(listener: RequestListener, timeoutMs?: number) {
    await once((server = createServer(listener).listen(0, '127.0.0.1')), 'listening');
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/gateway/livy`;
    return createLivy({ url, user: 'ann', password: 'secret', timeoutMs });
  }
  afterEach(() => server.close().closeAllConnections());

  it('sends the queue, the user and basic auth, under the base path', async () => {
    let seen;
    const livy = await serve(async (request, response) => {
      seen = { url: request.url, ...request.headers, body: await json(request) };
      response.end('{"state":"starting"}');
    });
    await livy.submit(batch);
    expect(seen).to.deep.include({
      url: '/gateway/livy/batches',
      authorization: 'Basic YW5uOnNlY3JldA==',
      'x-requested-by': 'farehouse',
      body: { ...batch, proxyUser: 'ann' },
    });
  });

  it('looks a batch up when the reply is lost, and does not send it again', async () => {
    const methods: string[] = [];
    const livy = await serve((request, response) => {
      methods.push(request.method);
      if (request.method === 'POST') request.socket.destroy();
      else response.end('{"state":"running"}');
    });
    await livy.submit(batch);
    expect(methods).to.deep.equal(['POST', 'GET']);
  });

  it('takes a launch that failed for a refusal, and deletes the name that Livy keeps', async () => {
    const methods: string[] = [];
    const livy = await serve((request, response) => {
      methods.push(request.method);
      if (request.method === 'POST')
        response.writeHead(500).end('"java.io.IOException: Cannot allocate memory"');
      else response.end('{"state":"starting"}');
    });
    const error = await failureOf(livy.submit(batch));
    expect(error).to.include({ transient: false }).and.property('message').includes('Cannot allocate memory');
    expect(methods).to.deep.equal(['POST', 'DELETE']);
  });

  it('gives up on a silent server', async () => {
    const error = await failureOf((await serve(() => undefined, 50)).state('b'));
    expect(error).to.include({ transient: true }).and.property('message').includes('no answer for 0.05 s');
  });

  const replies: [number, string, RegExp, boolean][] = [
    [400, '{"msg":"Rejected, too many sessions are being created!"}', /too many sessions/, true],
    [503, '"Busy"', /503: Busy\./, true],
    [401, '<html><h1>Unauthorized</h1></html>', /401: Unauthorized\. Check the profile's `user`/, false],
    [200, '<html>Sign in</html>', /did not answer like Livy/, false],
  ];
  for (const [status, body, message, transient] of replies) {
    it(`explains ${status} ${body}, and never takes it for an unknown batch`, async () => {
      const livy = await serve((_, response) => response.writeHead(status).end(body));
      expect(await failureOf(livy.state('b')))
        .to.include({ transient })
        .and.property('message')
        .match(message);
    });
  }
});

describe("a dead batch's log", () => {
  it("comes down to Python's error", () => {
    const log = [
      'Traceback (most recent call last):',
      '  File "main.py"',
      "ModuleNotFoundError: No module named 'numpy'",
    ];
    expect(explainLog([...log, 'INFO Shutdown hook called'])).to.equal(log[2]);
  });

  it('comes down to why the JVM would not start', () => {
    const log = [
      'Invalid maximum heap size: -Xmxplenty',
      'Error: A fatal exception has occurred. Program will exit.',
    ];
    expect(explainLog(log)).to.equal(log[0]);
  });

  it("comes down to Java's root cause, not the broken link to it", () => {
    const log = [
      'py4j.protocol.Py4JJavaError: An error occurred while calling o1.',
      ': org.apache.spark.SparkException: Job aborted',
      'Caused by: java.io.IOException: No space left',
      '\tat java.base/java.lang.Thread.run',
    ];
    expect(explainLog(log)).to.equal('IOException: No space left');
  });
});
