import { createHash, randomBytes } from 'node:crypto';
import { expect } from 'chai';
import { createHdfs } from '../../../src/clients/hdfs/create-hdfs.js';
import { HdfsError, type Hdfs, type HdfsSettings } from '../../../src/clients/hdfs/hdfs.js';
import { ensureLab } from '../../../src/tools/lab/ensure-lab.js';
import '../../support/cli.js';
import { failureOf } from '../../support/failure.js';
import { useServers } from '../servers.js';

describe('the WebHDFS client on the lab', () => {
  const { stopped } = useServers();
  const root = `/tmp/hdfs-test-${randomBytes(4).toString('hex')}`;
  let hdfs: Hdfs;
  let settings: HdfsSettings;

  before(async () => {
    const { webhdfs, user, datanodes } = await ensureLab({});
    settings = { urls: webhdfs, user, datanodes };
    hdfs = createHdfs(settings);
  });
  after(async () => {
    await hdfs.remove(root);
    hdfs.close();
  });

  it('keeps names with spaces, percent signs, plus signs and accents as they are', async () => {
    const names = ['a b', '50%', '%41', 'a+b', 'é東', 'q?x=1&y#z', 'semi;colon'];
    for (const name of names) {
      await hdfs.write(`${root}/draft/${name}`, name);
      await hdfs.mkdirs(`${root}/names`);
      await hdfs.rename(`${root}/draft/${name}`, `${root}/names/${name}`);
      expect(String(await hdfs.read(`${root}/names/${name}`))).to.equal(name);
    }
    expect((await hdfs.list(`${root}/names`)).map(({ name }) => name)).to.have.members(names);
  });

  it('streams a large file both ways unchanged', async () => {
    const [sent, received] = [createHash('sha256'), createHash('sha256')];
    async function* chunks() {
      for (let i = 0; i < 300; i++) {
        const chunk = new Uint8Array(randomBytes(100_000));
        sent.update(chunk);
        yield chunk;
      }
    }
    expect(await hdfs.write(`${root}/large`, chunks())).to.equal(30_000_000);
    for await (const chunk of await hdfs.open(`${root}/large`)) received.update(chunk);
    expect(received.digest('hex')).to.equal(sent.digest('hex'));
  });

  it('tells an empty file from an absent one', async () => {
    await hdfs.write(`${root}/empty`, '');
    expect(await hdfs.read(`${root}/empty`)).to.have.length(0);
    expect(await hdfs.read(`${root}/absent`)).to.equal(undefined);
    expect(await hdfs.stat(`${root}/absent`)).to.equal(undefined);
    expect(await hdfs.list(`${root}/absent`)).to.deep.equal([]);
    expect(await hdfs.remove(`${root}/absent`)).to.equal(false);
  });

  it('replaces a file only when told to', async () => {
    await hdfs.write(`${root}/old`, 'old');
    await hdfs.write(`${root}/new`, 'new');
    for (const refused of [
      () => hdfs.write(`${root}/old`, 'x'),
      () => hdfs.rename(`${root}/new`, `${root}/old`),
    ]) {
      const error = await failureOf(refused());
      expect(error).to.be.instanceOf(HdfsError).and.include({ exception: 'FileAlreadyExistsException' });
    }
    await hdfs.rename(`${root}/new`, `${root}/old`, { overwrite: true });
    expect(String(await hdfs.read(`${root}/old`))).to.equal('new');
    expect((await failureOf(hdfs.rename(`${root}/new`, `${root}/other`))).message).to.include('not found');
  });

  it('passes on the error of a source that fails in mid-stream', async () => {
    const broken = new Error('the source broke');
    async function* chunks() {
      yield randomBytes(1000);
      throw broken;
    }
    expect(await failureOf(hdfs.write(`${root}/broken`, chunks()))).to.equal(broken);
  });

  it('names the cause every time that a stream is refused while it is being sent', async () => {
    const chunk = Buffer.alloc(1 << 20);
    async function* endless() {
      for (;;) yield chunk;
    }
    await hdfs.mkdirs(`${root}/folder`);
    for (let count = 0; count < 20; count++)
      expect((await failureOf(hdfs.write(`${root}/folder`, endless()))).message).to.include('already exists');
  });

  it('lists a directory that takes several pages', async () => {
    const names = Array.from({ length: 1100 }, (_, i) => `d${i}`);
    for (let i = 0; i < names.length; i += 20) {
      await Promise.all(names.slice(i, i + 20).map((name) => hdfs.mkdirs(`${root}/many/${name}`)));
    }
    expect((await hdfs.list(`${root}/many`)).map(({ name }) => name)).to.deep.equal(names.sort());
  });

  /** Asks the NameNode without the client. */
  async function ask(method: string, path: string, query: string) {
    const response = await fetch(
      `${settings.urls[0]}/webhdfs/v1${path}?user.name=${settings.user}&${query}`,
      { method },
    );
    expect(response.status).to.equal(200);
    return response.text();
  }

  it('makes directories that the accounts of a default ACL may write', async () => {
    await hdfs.mkdirs(`${root}/shared`);
    const acl = 'user:spark:rwx,default:user:spark:rwx,default:mask::rwx';
    await ask('PUT', `${root}/shared`, `op=MODIFYACLENTRIES&aclspec=${acl}`);
    await hdfs.mkdirs(`${root}/shared/a/b`);
    for (const path of ['a', 'a/b']) {
      const { AclStatus } = JSON.parse(await ask('GET', `${root}/shared/${path}`, 'op=GETACLSTATUS'));
      // The group's digit is the mask.
      expect(AclStatus.permission).to.equal('775');
      expect(AclStatus.entries).to.include('user:spark:rwx');
    }
  });

  it('opens a new directory no wider than its parent, and never to all', async () => {
    for (const [parent, expected] of Object.entries({ 750: '750', 1777: '775' })) {
      await ask('PUT', `${root}/mode${parent}`, `op=MKDIRS&permission=${parent}`);
      await hdfs.mkdirs(`${root}/mode${parent}/a`);
      const { FileStatus } = JSON.parse(await ask('GET', `${root}/mode${parent}/a`, 'op=GETFILESTATUS'));
      expect(FileStatus.permission).to.equal(expected);
    }
  });

  it('names the only DataNode when it cannot be reached', async () => {
    await hdfs.write(`${root}/far`, 'x');
    const cutOff = createHdfs({ ...settings, datanodes: { '*': new URL(await stopped()).host } });
    for (const call of [() => cutOff.read(`${root}/far`), () => cutOff.write(`${root}/farther`, 'x')])
      expect((await failureOf(call())).message).to.match(/^Lost or could not reach the DataNode/);
    cutOff.close();
  });

  it('says what to do about a user name with a domain', async () => {
    const other = createHdfs({ ...settings, user: 'ann@shop.test' });
    expect((await failureOf(other.stat('/'))).message).to.include(';user=NAME');
    other.close();
  });

  it('sets a time', async () => {
    await hdfs.write(`${root}/timed`, 'x');
    await hdfs.touch(`${root}/timed`, 1234);
    expect(await hdfs.stat(`${root}/timed`)).to.deep.equal({
      name: 'timed',
      type: 'file',
      length: 1,
      modified: 1234,
    });
  });
});
