import { createServer, type RequestListener, type Server } from 'node:http';
import { listen } from '../deploy/forward.js';

/** Loopback servers that end with each test of the suite that calls this. */
export function useServers() {
  const servers: Server[] = [];
  afterEach(() => servers.splice(0).forEach((server) => server.close().closeAllConnections()));
  const start = async (server: Server) => {
    servers.push(server);
    return listen(server);
  };
  return {
    start,
    serve: async (listener: RequestListener) => `http://127.0.0.1:${await start(createServer(listener))}`,
    /** The URL of a port that has just been closed. */
    async stopped() {
      const server = createServer();
      const port = await listen(server);
      await new Promise((resolve) => server.close(resolve));
      return `http://127.0.0.1:${port}`;
    },
  };
}

/** Reads the whole request, and answers with a text or with JSON. */
export function answer(status: number, body: unknown): RequestListener {
  return (request, response) =>
    request
      .resume()
      .on('end', () =>
        response.writeHead(status).end(typeof body === 'string' ? body : JSON.stringify(body)),
      );
}
