import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { packageFile } from '../../src/package-file.js';

describe('the built library', () => {
  /** Imports a copy of the file, in a folder where no package can be found. */
  async function importAlone(path: string) {
    const dir = mkdtempSync(join(tmpdir(), 'farehouse-test-'));
    const copy = join(dir, 'alone.mjs');
    copyFileSync(packageFile('dist/src/clients', path), copy);
    return import(pathToFileURL(copy).href).finally(() => rmSync(dir, { recursive: true }));
  }

  it('needs neither the `request` nor the `thrift` that npm installs beside it', async () => {
    const { createClient } = await importAlone('hdfs/webhdfs-package.js');
    const client = createClient({ host: 'a.test', port: 1, path: '/v1' }, {});
    expect(client._getOperationEndpoint('OPEN', '/b')).to.equal('http://a.test:1/v1/b?op=OPEN');
    const { generated } = await importAlone('hive/thrift/thrift-package.js');
    expect(generated.service.Client.prototype.OpenSession).to.be.a('function');
  });
});
