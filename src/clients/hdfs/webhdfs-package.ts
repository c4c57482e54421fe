// The build puts the package itself in this file's place. See scripts/bundle-cli.ts.
import webhdfs, { type WebHdfsClient } from 'webhdfs';

export function createClient(options: object, requestParams: object): WebHdfsClient {
  return webhdfs.createClient(options, requestParams);
}
