import { createServer, type Socket } from 'node:net';
import { expect } from 'chai';
import { Cookies } from '../../../src/clients/http/cookies.js';
import { HttpClient } from '../../../src/clients/http/http-client.js';
import { retry, retryAfterMs } from '../../../src/clients/http/retry.js';
import { listen } from '../../deploy/forward.js';
import { failureOf } from '../../support/failure.js';
import { useServers } from '../servers.js';

describe('the HTTP client', () => {
  const { serve } = useServers();
  const GET = { method: 'GET' };

  it('asks the authenticator again for each try', async () => {
    const seen: unknown[] = [];
    const url = await serve((request, response) =>
      seen.push(request.headers.authorization) < 3 ? request.socket.destroy() : response.end(),
    );
    let tokens = 0;
    const http = new HttpClient({ authenticator: { authorize: async () => `Negotiate ${++tokens}` } });
    await retry(
      () => http.send(new URL(url), GET),
      (_, failures) => (failures < 3 ? 0 : undefined),
    );
    expect(seen).to.deep.equal(['Negotiate 1', 'Negotiate 2', 'Negotiate 3']);
  });

  it('tells a connection that was never made from an answer that never came', async () => {
    const sockets: Socket[] = [];
    const silent = createServer((socket) => sockets.push(socket));
    const port = await listen(silent);
    const http = new HttpClient({ timeoutMs: 300 });
    const handshake = await failureOf(http.send(new URL(`https://127.0.0.1:${port}`), GET));
    const reply = await failureOf(http.send(new URL(`http://127.0.0.1:${port}`), GET));
    sockets.forEach((socket) => socket.destroy());
    silent.close();
    expect(handshake).to.include({ unsent: true, message: 'no connection for 0.3 s' });
    expect(reply).to.include({ unsent: false, message: 'no answer for 0.3 s' });
  });

  it('keeps the latest value of a cookie, for its own host and path', async () => {
    const cookies = new Cookies();
    await cookies.keep(new URL('http://a.test/x'), [
      'route=1; Path=/',
      'route=2; Path=/',
      'deep=3; Path=/deep',
    ]);
    expect(await cookies.headerFor(new URL('http://a.test/y'))).to.equal('route=2');
    expect(await cookies.headerFor(new URL('http://b.test/y'))).to.equal('');
  });

  it("reads Retry-After as seconds, or as a date by the server's clock", () => {
    const date = 'Tue, 04 Mar 2003 10:00:00 GMT';
    const waits = ['7', 'Tue, 04 Mar 2003 10:00:20 GMT', 'Mon, 03 Mar 2003 10:00:00 GMT', 'soon', undefined];
    expect(waits.map((wait) => retryAfterMs({ date, 'retry-after': wait }))).to.deep.equal([
      7000, 20_000, 0, 0, 0,
    ]);
  });
});
