import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { remoteEndpoints } from '../../../src/tools/lab/remote-lab.js';

describe('a secure lab in a virtual machine or a container', () => {
  let keys: string;
  beforeEach(() => {
    keys = mkdtempSync(join(tmpdir(), 'farehouse-test-'));
    process.env.FAREHOUSE_LAB_KEYS = keys;
  });
  afterEach(() => {
    delete process.env.FAREHOUSE_LAB_KEYS;
    rmSync(keys, { recursive: true });
  });

  it('names the key that is missing, and writes nothing', () => {
    expect(() => remoteEndpoints('127.0.0.1')).to.throw('farehouse.keytab cannot be read');
    writeFileSync(join(keys, 'farehouse.keytab'), '');
    expect(() => remoteEndpoints('127.0.0.1')).to.throw('ca.pem cannot be read');
    expect(readdirSync(keys)).to.deep.equal(['farehouse.keytab']);
  });

  it('refuses a host that its principals do not name', () => {
    expect(() => remoteEndpoints('lab')).to.throw("Forward the lab's ports");
  });
});
