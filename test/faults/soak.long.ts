import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { lockName } from '../../src/tools/schedule/slot-record.js';
import { readSegments } from '../../src/warehouse/catalog.js';
import { spareLab, type SpareLab } from '../tools/lab/spare-lab.js';
import { filesBelow } from './orphans.js';
import { figure, until } from './plan.js';
import { Shop, SHOP_FILES } from './shop.js';

const REFRESHES = 200;
/** By then the history, which keeps 100 runs, is full. */
const SETTLED = 110;

describe(`${REFRESHES} scheduled refreshes in a row`, function () {
  this.timeout(0);
  let lab: SpareLab;
  let shop: Shop;
  before(async () => {
    lab = await spareLab(21520);
    const source = 'hql/shop/orders.source.yaml';
    shop = await Shop.open({
      lab: await lab.up(),
      files: {
        ...SHOP_FILES,
        [source]: `${SHOP_FILES[source]}watch: orders-*.csv\nsettle: 0\n`,
        // It reads the clock, so every slot rebuilds it.
        'hql/shop/totals.hql': `select if(region = 0, 'north', 'south') as name, sum(amount) as amount from shop.orders where current_date is not null group by region`,
      },
      settings: { retention: 0, schedules: { busy: { cron: '* * * * * *' } } },
    });
  });
  after(() => shop.close().finally(() => lab.destroy()));

  it('leave HDFS, the metastore, connections, logs and memory bounded', async () => {
    const probe = new URL('heap-probe.js', import.meta.url).href;
    const { child, output, done } = shop.start('proxied', ['schedule'], {
      env: { NODE_OPTIONS: `--expose-gc --import ${probe}` },
    });
    const descriptors = (pid: number | undefined) => readdirSync(`/proc/${pid}/fd`).length;
    const logs = join(lab.home.home, 'lab', 'logs');

    async function measure() {
      output.stdout = '';
      child.kill('SIGUSR2');
      await until('the heap', () => output.stdout.endsWith('\n'));
      const { warehouse } = shop;
      const files = await filesBelow(warehouse, warehouse.namespace.root);
      const sizes = await Promise.all(files.map((path) => warehouse.hdfs.stat(path)));
      return {
        files: files.length,
        bytes: sizes.reduce((sum, status) => sum + status!.length, 0),
        tables: (await readSegments(warehouse, new AbortController().signal)).segmentTables.size,
        connections: shop.proxy.clients.size,
        descriptors: descriptors(child.pid),
        serverDescriptors: descriptors(lab.pid('thrift')),
        heap: Number(output.stdout),
        log: output.stderr.length,
        labLogs: readdirSync(logs).reduce((sum, name) => sum + statSync(join(logs, name)).size, 0),
      };
    }

    // Each slot is held just before it takes the schedule's lock, to deliver a file now and then, and to look at things at rest.
    const lock = `locks/${lockName('busy')}`;
    const nextSlot = () =>
      shop.proxy.hold(({ text }) => text.startsWith('PUT') && text.includes(`${lock}/draft`));
    const samples = [];
    for (let refreshes = 0, slot = nextSlot(); ; refreshes++) {
      await slot.reached;
      if (refreshes === SETTLED || refreshes === REFRESHES) samples.push(await measure());
      if (refreshes === REFRESHES) break;
      if (refreshes % 15 === 0) shop.deliver();
      slot.release();
      await new Promise<void>((resolve) => {
        shop.proxy.rule = ({ text }) => {
          const isRelease = text.includes(`${lock}/lock.`) && /op=SETTIMES.*modificationtime=1\b/.test(text);
          if (!isRelease) return;
          slot = nextSlot();
          resolve();
        };
      });
    }
    child.kill('SIGTERM');
    expect((await done).code).to.equal(0);
    expect(output.stderr.match(/: ok, run /g)).to.have.length(REFRESHES);
    await shop.verify();

    const [early, late] = [samples[0]!, samples[1]!];
    figure(`after ${SETTLED}: ${JSON.stringify(early)}`);
    figure(`after ${REFRESHES}: ${JSON.stringify(late)}`);
    expect(late).to.include({ files: early.files, tables: early.tables });
    expect(late.bytes).to.be.below(early.bytes * 1.05);
    expect(late.connections).to.be.at.most(2);
    expect(late.descriptors).to.be.at.most(early.descriptors + 3);
    expect(late.serverDescriptors).to.be.at.most(early.serverDescriptors + 20);
    expect(late.heap - early.heap).to.be.below(2 ** 20);
    expect(late.log / REFRESHES).to.be.below(200);
    expect(late.labLogs).to.be.below(20 * 2 ** 20);
  });
});
