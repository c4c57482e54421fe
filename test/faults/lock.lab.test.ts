import { expect } from 'chai';
import { runProject } from '../../src/run/run-project.js';
import { LockedError } from '../../src/warehouse/lock.js';
import { expectNoOrphans } from './orphans.js';
import { until, whole, WHOLE } from './plan.js';
import { whileReading } from './reader.js';
import { Shop } from './shop.js';

describe('the lock under faults', function () {
  this.timeout(0);
  let shop: Shop;
  before(async () => void (shop = await Shop.stocked()));
  after(() => shop.close());

  const pauses: [string, RegExp, typeof whole][] = [
    ['in its build', /^create table \S+totals/, whole],
    ['between its last check of the lock and its commit', /RENAME.*engine\/state\.json/, it],
    ['between its commit and its switch', /^alter view \S+totals/, it],
    ['between the switches of one node', /^alter view \S+rejects/, whole],
  ];
  for (const [when, request, test] of pauses) {
    test(`lets a holder that paused ${when} publish nothing once another has taken over`, async () => {
      await whileReading(shop, async () => {
        await shop.load(shop.deliver());
        const { reached, release } = shop.proxy.hold(({ text }) => request.test(text));
        const paused = shop.start('proxied', ['run']);
        await reached;
        paused.child.kill('SIGSTOP');

        shop.configure({ lock_timeout: '1s' });
        await shop.load(shop.deliver());
        const takeOver = () =>
          shop.using(runProject).catch((error: unknown) => void expect(error).to.be.instanceOf(LockedError));
        await until('the lock to go stale', takeOver);
        shop.configure({});
        await shop.verify('after the takeover');
        const state = () => shop.warehouse.hdfs.read(shop.warehouse.path('state.json')).then(String);
        const before = await state();

        release();
        paused.child.kill('SIGCONT');
        const { code, stderr, stdout } = await paused.done;
        expect(code, stdout + stderr).to.equal(1);
        expect(stdout + stderr).to.include('took over the lock');
        expect(await state()).to.equal(before);
        await shop.verify('after the holder resumed');
      });
      await expectNoOrphans(shop);
    });
  }

  it('has one winner among eight contenders for the lock of a dead process', async () => {
    const builds = ({ text }: { text: string }) => /^create table \S+totals/.test(text);
    const forced = () => shop.start('proxied', ['run', 'shop.totals', '--force']);
    for (let round = 0; round < (WHOLE ? 3 : 1); round++) {
      const { reached } = shop.proxy.hold(builds);
      const dead = forced();
      await reached;
      dead.child.kill('SIGKILL');
      await dead.done;

      // All eight claim the lock in the same instant, and a winner stays in its build until the rest have ended.
      const gates = { claim: () => {}, build: () => {} };
      const [claimed, built] = (['claim', 'build'] as const).map(
        (name) => new Promise<void>((open) => (gates[name] = open)),
      );
      let [claims, winners] = [0, 0];
      const codes: (number | null)[] = [];
      shop.proxy.rule = (request) => {
        if (builds(request)) return (winners++, { after: built! });
        if (!/RENAME.*run\/lock\./.test(request.text)) return;
        if (++claims === 8) gates.claim();
        return { after: claimed! };
      };
      const ended = Promise.all(
        Array.from({ length: 8 }, () => forced().done.then(({ code }) => codes.push(code))),
      );
      await until('all to win or lose', () => codes.length + winners === 8);
      gates.build();
      await ended;
      expect(codes.sort()).to.deep.equal([0, 3, 3, 3, 3, 3, 3, 3]);
    }
    await shop.verify();
  });
});
