/** The slice of the untyped package in use. Its public methods report failures as successes. */
declare module 'webhdfs' {
  import type { ClientRequest } from 'node:http';

  export interface WebHdfsClient {
    _getOperationEndpoint(op: string, path: string, params?: object): string;
    _sendRequest(method: string, url: string, options: object, done: () => void): PendingRequest;
  }

  interface PendingRequest {
    on(event: 'error', listener: (error: Error) => void): this;
    on(event: 'request', listener: (request: ClientRequest) => void): this;
  }

  const webhdfs: { createClient(options: object, requestParams: object): WebHdfsClient };
  export default webhdfs;
}
