import { expect } from 'chai';
import { spareLab, type SpareLab } from '../tools/lab/spare-lab.js';
import { until } from './plan.js';
import { filesBelow } from './orphans.js';
import { Shop } from './shop.js';

const FILES = {
  'hql/shop/points.hql': 'select id, double(id) as x, 2d * id + ${bonus} as y from range(0, 200, 1, 1)',
  'hql/shop/line.ml.yaml':
    'table: shop.points\nalgorithm: linear\nlabel: y\nkey: [id]\nfeatures: { numeric: [x] }\n',
};

describe('training under faults', function () {
  this.timeout(30 * 60_000);
  let lab: SpareLab;
  let shop: Shop;
  let [bonus, submitted] = [0, 0];
  before(async () => {
    lab = await spareLab(21580);
    shop = await Shop.open({ files: FILES, lab: await lab.up() });
  });
  after(() => shop.close().finally(() => lab.destroy()));

  const run = () => shop.start('proxied', ['run', '--var', `bonus=${bonus}`]);
  const jobFiles = () => filesBelow(shop.warehouse, shop.warehouse.path('jobs'));

  /** Starts a run of new data, and waits until its batch's driver is up. */
  async function training() {
    [bonus, submitted] = [bonus + 1000, 0];
    shop.proxy.rule = ({ text }) => void (text.startsWith('POST /batches') && submitted++);
    const running = run();
    const isUp = async () => (await jobFiles()).some((path) => path.endsWith('/heartbeat'));
    await until(
      'the driver',
      async () => running.child.exitCode !== null || (submitted > 0 && (await isUp())),
      600_000,
    );
    expect(running.child.exitCode, running.output.stdout + running.output.stderr).to.equal(null);
    return running;
  }

  async function expectTrained(): Promise<void> {
    const { code, stdout, stderr } = await run().done;
    expect(code, stdout + stderr).to.equal(0);
    expect(
      await shop.read('select distinct int(round(prediction - 2 * x)) from shop.line_predictions'),
    ).to.equal(`${bonus}`);
    expect(await jobFiles()).to.deep.equal([]);
  }

  it("picks up a dead client's batch, and submits no second one", async () => {
    const { child, done } = await training();
    child.kill('SIGKILL');
    await done;
    await expectTrained();
    expect(submitted).to.equal(1);
  });

  it('ends with the right model when Livy is killed and restarted under a batch', async () => {
    const { done } = await training();
    await lab.kill('livy');
    await lab.start('livy');
    const { code, stdout, stderr } = await done;
    if (code !== 0) expect(stdout + stderr).to.include('Livy');
    await expectTrained();
  });
});
