import { expect } from 'chai';
import { runProject } from '../../src/run/run-project.js';
import { listRuns } from '../../src/warehouse/history.js';
import { LockedError, withLazyLock, withLock } from '../../src/warehouse/lock.js';
import type { Request } from '../faults/proxy.js';
import { Shop } from '../faults/shop.js';
import { failureOf } from '../support/failure.js';

describe('a run that finds nothing to do', () => {
  let shop: Shop;
  before(async () => void (shop = await Shop.stocked()));
  afterEach(() => shop.proxy.clear());
  after(() => shop.close());

  const run = () => shop.using(runProject, 'proxied');
  const lockFiles = async () =>
    (await shop.warehouse.hdfs.list(shop.warehouse.path('locks', 'run'))).map(({ name }) => name);

  it('takes no lock, and writes only its record', async () => {
    const before = await lockFiles();
    const requests: Request[] = [];
    shop.proxy.rule = (request) => void requests.push(request);
    const { run: id, nodes } = await run();

    expect(nodes.map(({ status }) => status)).to.deep.equal(['unchanged', 'unchanged']);
    expect(await lockFiles()).to.deep.equal(before);
    const written = requests
      .filter(({ writes }) => writes)
      .map(({ text }) => /engine\/([^?]*)/.exec(text)?.[1]);
    expect(written).to.deep.equal([`runs/${id}.json`]);
    const [last] = await listRuns(shop.warehouse);
    expect(last).to.include({ run: id, outcome: 'ok', command: 'run' });
    expect(last.nodes).to.have.length(2);
  });

  it('is not hidden in the history by a later one that was killed as it wrote its record', async () => {
    const { run: id } = await run();
    await shop.warehouse.hdfs.write(shop.warehouse.path('runs', `${id}0.json`), '');
    expect((await listRuns(shop.warehouse, { limit: 1 })).map(({ run }) => run)).to.deep.equal([id]);
  });

  it('is refused while another command holds the lock', async () => {
    const error = await withLock(shop.warehouse, { command: 'other' }, () => failureOf(run()));
    expect(error).to.be.instanceOf(LockedError);
    expect(error.message).to.include('`other`');
  });

  it('still deletes what a killed command left', async () => {
    const { hdfs } = shop.warehouse;
    for (const leftover of ['segments/shop__totals_0123456789ab/part', 'locks/run/draft.0123']) {
      await hdfs.write(shop.warehouse.path(leftover), 'x');
      await run();
      expect(await hdfs.stat(shop.warehouse.path(leftover)), leftover).to.equal(undefined);
    }
  });

  it("takes the lock, for the NameNode's time, when this host's clock is off", async () => {
    const { now } = Date;
    for (const offMs of [-60_000, 60_000]) {
      Date.now = () => now() + offMs;
      const seen = await withLazyLock(shop.warehouse, { command: 'test' }, (lock) =>
        Promise.resolve(lock.now()),
      ).finally(() => (Date.now = now));
      expect(seen).to.be.closeTo(now(), 20_000);
    }
  });

  it('changes nothing if it finds work after another command has had the lock', async () => {
    await shop.load(shop.deliver());
    const { reached, release } = shop.proxy.hold(({ text }) => text.includes('manifest.json'));
    const overtaken = failureOf(run());
    await reached;
    const { run: winner } = await shop.run();
    const writes: string[] = [];
    shop.proxy.rule = (request) => void (request.writes && writes.push(request.text));
    release();

    expect(await overtaken).to.be.instanceOf(LockedError);
    expect(writes.filter((text) => !text.includes('locks/run/draft.'))).to.deep.equal([]);
    expect((await listRuns(shop.warehouse, { limit: 1 }))[0].run).to.equal(winner);
    await shop.verify();
  });
});
