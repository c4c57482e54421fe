import { randomBytes } from 'node:crypto';
import { expect } from 'chai';
import { createHdfs } from '../../../src/clients/hdfs/create-hdfs.js';
import { until } from '../../faults/plan.js';
import { spareLab, type SpareLab } from '../../tools/lab/spare-lab.js';
import { startNameNodePair } from './namenode-pair.js';
import { shopOn, type Shop } from './shop.js';

/** The second node of three. Its task stays in the middle of its write for as long as a property of the server says. */
const HELD = `select amount from shop.total cross join range(0, 6000, 1, 1)
where reflect('java.lang.Thread', 'sleep', bigint(reflect('java.lang.System', 'getProperty', 'test.pause', string(id * 0)))) is not null`;

// The second test goes on from the first.
describe('a pair of NameNodes', () => {
  let lab: SpareLab;
  let pair: Awaited<ReturnType<typeof startNameNodePair>>;
  let shop: Shop;
  let profile: string[];
  const pause = (ms: number) =>
    shop.select(`select reflect('java.lang.System', 'setProperty', 'test.pause', '${ms}')`, profile);

  /** Builds all three nodes anew while `failOver` happens, and returns what the last one holds. */
  async function runThrough(failOver: () => Promise<void>): Promise<string> {
    await pause(100);
    const { child, output, done } = shop.start([...profile, 'run', '--force', 'shop.total+']);
    await until('the first node', () => /built +shop\.total/.test(output.stderr) || child.exitCode !== null);
    await failOver();
    expect(child.exitCode, output.stderr).to.equal(null);
    await pause(0);
    expect((await done).code, output.stderr).to.equal(0);
    return shop.select('select amount from shop.doubled', profile);
  }

  before(async () => {
    lab = await spareLab(21880);
    pair = await startNameNodePair(lab);
    shop = shopOn(lab, {
      'hql/shop/held.hql': HELD,
      'hql/shop/doubled.hql': 'select 2 * max(amount) as amount from shop.held',
      'more.csv': 'id,items,amount\n200,1,10\n',
    });
    profile = shop.useProfile({ webhdfs: pair.urls, user: 'farehouse' });
    await shop.succeed([...profile, 'load', 'shop.orders', 'orders.csv']);
    await shop.succeed([...profile, 'run', 'shop.orders']);
  });
  after(async () => {
    shop?.remove();
    await lab?.destroy();
  });

  it('hands over in the middle of a run and of an upload', async () => {
    const hdfs = createHdfs({ urls: pair.urls, user: 'farehouse' });
    const half = randomBytes(8 * 2 ** 20);
    async function* halves() {
      yield half;
      await pair.standBy('nn1');
      await pair.activate('nn2');
      yield half;
    }
    expect(await runThrough(async () => void (await hdfs.write('/upload', halves())))).to.equal('12000.0');
    expect(await pair.states()).to.deep.equal(['standby', 'active']);
    expect((await hdfs.read('/upload'))?.equals(Buffer.concat([half, half]))).to.equal(true);
  });

  it('loses the active one in the middle of a run', async () => {
    await shop.succeed([...profile, 'load', 'shop.orders', 'more.csv']);
    await shop.succeed([...profile, 'run', 'shop.orders']);
    const amount = await runThrough(async () => {
      await pair.kill('nn2');
      await pair.activate('nn1');
    });
    expect(amount).to.equal('12020.0');
    expect(await pair.states()).to.deep.equal(['active', undefined]);
  });
});
