import { text } from 'node:stream/consumers';
import { expect } from 'chai';
import { httpGet } from '../../../../src/nodes/source/read/http-get.js';
import { useServers } from '../../../clients/servers.js';

describe('a download', () => {
  const { serve } = useServers();
  const { signal } = new AbortController();
  const get = async (url: string) => text(await httpGet(url, { headers: {}, scopedHeaders: {}, signal }));

  it('follows a redirect that is written in raw UTF-8', async () => {
    const url = await serve((request, response) => {
      if (request.url !== '/') response.end(decodeURIComponent(request.url!));
      else request.socket.end('HTTP/1.1 302 Found\r\nLocation: /März/東京.csv\r\nContent-Length: 0\r\n\r\n');
    });
    expect(await get(url)).to.equal('/März/東京.csv');
  });

  it('gives back the cookie that a redirect sets', async () => {
    const url = await serve(({ headers }, response) => {
      if (headers.cookie === 'consent=yes') response.end('rows');
      else response.writeHead(302, { location: '/', 'set-cookie': 'consent=yes; HttpOnly' }).end();
    });
    expect(await get(url)).to.equal('rows');
  });

  it('waits until the date that the server names', async () => {
    const times: number[] = [];
    const headers = { date: 'Tue, 04 Mar 2003 10:00:00 GMT', 'retry-after': 'Tue, 04 Mar 2003 10:00:01 GMT' };
    const url = await serve((_, response) =>
      response.writeHead(times.push(performance.now()) === 1 ? 503 : 200, headers).end(),
    );
    await get(url);
    expect(times[1] - times[0]).to.be.above(950);
  });
});
