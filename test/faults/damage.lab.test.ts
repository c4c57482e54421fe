import { expect } from 'chai';
import { repair } from '../../src/run/repair.js';
import { runProject } from '../../src/run/run-project.js';
import { failureOf } from '../support/failure.js';
import { expectNoOrphans, filesBelow } from './orphans.js';
import { whole } from './plan.js';
import { Shop } from './shop.js';

const MANIFEST = 'landing/shop.orders/manifest.json';

describe('damaged state and a full disk', function () {
  this.timeout(0);
  let shop: Shop;
  before(async () => void (shop = await Shop.stocked({ settings: { retention: 0 } })));
  after(() => shop.close());

  const data = async () =>
    (await filesBelow(shop.warehouse, shop.warehouse.path())).filter((path) =>
      /\/(segments|parts)\//.test(path),
    );
  /** What a run says, whether it fails as a whole or at a node. */
  const complaint = () =>
    shop.using(runProject).then(
      ({ nodes }) => nodes.find(({ status }) => status === 'failed')?.message,
      (error: Error) => error.message,
    );

  const cases: [string, Record<string, string | null>, typeof whole][] = [
    ['the state is cut short', { 'state.json': '{"format":1,"nodes":{"shop.or' }, it],
    ['the state is empty', { 'state.json': '' }, whole],
    ['the state is deleted', { 'state.json': null }, whole],
    ['the state and its copy are deleted', { 'state.json': null, 'state.backup.json': null }, it],
    ['a landing manifest is cut short', { [MANIFEST]: '{"format":1,"fi' }, whole],
    ['a landing manifest is deleted', { [MANIFEST]: null }, it],
  ];
  for (const [what, files, test] of cases) {
    test(`says so, deletes nothing and recovers when ${what}`, async () => {
      const { hdfs } = shop.warehouse;
      const before = await data();
      for (const [name, content] of Object.entries(files)) {
        const path = shop.warehouse.path(name);
        await (content === null ? hdfs.remove(path) : hdfs.write(path, content, { overwrite: true }));
      }
      expect(await complaint()).to.match(/(damaged|missing)[^]*farehouse repair/);
      await shop.verify('while damaged');
      await shop.using(repair);
      await shop.run();
      expect(await data()).to.include.members(before);
      await shop.verify('after the repair');
    });
  }

  it('refuses the state of a later release, and does not repair it', async () => {
    const { hdfs } = shop.warehouse;
    const path = shop.warehouse.path('state.json');
    const sound = (await hdfs.read(path))!;
    await hdfs.write(path, '{"format":3}', { overwrite: true });
    expect(await complaint()).to.include('Upgrade Farehouse');
    expect((await failureOf(shop.using(repair))).message).to.include('Upgrade Farehouse');
    await hdfs.write(path, sound, { overwrite: true });
  });

  whole('runs on past a damaged lock file and a damaged record of a run', async () => {
    const { warehouse } = shop;
    for (const dir of ['locks/run', 'runs']) {
      const [path] = await filesBelow(warehouse, warehouse.path(dir));
      await warehouse.hdfs.write(path!, 'garbage', { overwrite: true });
      await warehouse.hdfs.touch(path!, 1000);
    }
    await shop.run();
    expect((await shop.cli('history')).code).to.equal(0);
  });

  const setQuota = async (dir: string, quota: string) => {
    const { webhdfs, user } = shop.warehouse.profile;
    const reply = await fetch(`${webhdfs[0]}/webhdfs/v1${dir}?op=SETQUOTA&user.name=${user}&${quota}`, {
      method: 'PUT',
    });
    expect(reply.status, await reply.text()).to.equal(200);
  };
  const quotas: [string, string, string, typeof whole][] = [
    ['space for segments', 'segments', 'storagespacequota', it],
    ['names for segments', 'segments', 'namespacequota', whole],
    ['space for the whole warehouse', '', 'storagespacequota', whole],
  ];
  for (const [what, dir, quota, test] of quotas) {
    test(`names the quota, and keeps the old rows, when there is no more ${what}`, async () => {
      const path = shop.warehouse.path(dir).replace(/\/$/, '');
      await shop.load(shop.deliver());
      await setQuota(path, `${quota}=1`);
      const said = await complaint().finally(() => setQuota(path, `${quota}=-1`));
      expect(said).to.match(/quota/i);
      await shop.verify('while full', shop.verified);
      await expectNoOrphans(shop);
      await shop.verify();
    });
  }

  whole('lands nothing of a file that does not fit', async () => {
    const [file, path] = [shop.deliver(), shop.warehouse.path('landing')];
    await setQuota(path, 'storagespacequota=1');
    const { code, stdout, stderr } = await shop
      .cli('load', 'shop.orders', file)
      .finally(() => setQuota(path, 'storagespacequota=-1'));
    expect(code).to.equal(1);
    expect(stdout + stderr).to.match(/quota/i);
    await expectNoOrphans(shop);
    await shop.verify('after the refusal', shop.verified);
  });
});
