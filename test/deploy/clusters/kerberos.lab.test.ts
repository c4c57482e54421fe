import { existsSync } from 'node:fs';
import { expect } from 'chai';
import { createHdfs } from '../../../src/clients/hdfs/create-hdfs.js';
import { createLivy } from '../../../src/clients/livy/livy.js';
import { labProcesses } from '../../../src/tools/lab/processes/processes.js';
import { failureOf } from '../../support/failure.js';
import { spareLab, type SpareLab } from '../../tools/lab/spare-lab.js';
import { beelineAt, kinit, ticketEnvironment } from './secure-lab.js';

// One sign-in to each service. secure.long.ts has the main job, the permissions and the failures.
describe('a cluster with Kerberos', () => {
  let lab: SpareLab;

  before(async function () {
    if (!existsSync('/usr/sbin/krb5kdc') && !process.env.CI) return this.skip();
    lab = await spareLab(21840, { secure: true, memoryMb: 1024 });
    await lab.up();
  });
  after(async () => {
    if (!lab) return;
    await lab.destroy();
    expect(labProcesses(lab.home)).to.deep.equal([]);
  });

  it('lets a keytab into HDFS and Livy, and nobody who has none', async () => {
    const { webhdfs: urls, livy: url = '', ...settings } = lab.endpoints;
    const hdfs = createHdfs({ ...settings, urls });
    await hdfs.write('/signed.txt', 'let in');
    expect(String(await hdfs.read('/signed.txt'))).to.equal('let in');
    expect(await createLivy({ ...settings, url }).state('absent')).to.equal(undefined);

    const unsigned = { ...settings, kerberos: undefined };
    const attempts = [
      () => createHdfs({ ...unsigned, urls }).read('/signed.txt'),
      () => createLivy({ ...unsigned, url }).state('absent'),
    ];
    for (const attempt of attempts)
      expect((await failureOf(attempt())).message).to.include('requires Kerberos');
  });

  it('is reached by farehouse-beeline after `kinit`, with `_HOST` for an address', async () => {
    const sql = 'set spark.kerberos.principal';
    expect((await beelineAt(lab, sql, ticketEnvironment(lab, 'none'))).stderr).to.match(/no ticket.*kinit/);
    const { stdout, stderr } = await beelineAt(lab, sql, await kinit(lab, 'valid'));
    expect(stdout, stderr).to.include('hive/localhost@FAREHOUSE.TEST');
  });
});
