import { expect } from 'chai';
import { runProject } from '../../src/run/run-project.js';
import { readSegments } from '../../src/warehouse/catalog.js';
import { LockedError } from '../../src/warehouse/lock.js';
import { namesInUse } from '../../src/warehouse/state/state.js';
import { readState } from '../../src/warehouse/state/read-state.js';
import { Days, noSums, TABLES, TIPPED_DAYS } from './days.js';
import { figure, SEED, seeded, until, WHOLE } from './plan.js';
import { whilePolling } from './reader.js';

/** Runs the command line, and kills it at its nth write: before that arrives, or some milliseconds after. */
async function killRun({ shop }: Days, nth: number, delay?: number) {
  const { child, done } = shop.start('proxied', ['run']);
  let writes = 0;
  shop.proxy.rule = (request) => {
    if (!request.writes || /\/(locks|runs)\/[^&]*$|op=CREATE/.test(request.text) || writes++ !== nth) return;
    setTimeout(() => child.kill('SIGKILL'), delay ?? 0);
    return delay === undefined ? 'stall' : undefined;
  };
  const { code, stderr } = await done;
  shop.proxy.clear();
  expect(code ?? 0, stderr).to.equal(0);
  return { writes, killed: child.signalCode === 'SIGKILL' };
}

describe(`any sequence of late rows, unloads, edits, an owner's rewrites and kills (seed ${SEED})`, function () {
  this.timeout(0);
  let days: Days;
  before(async () => void (days = await Days.open()));
  after(() => days.close());

  it('ends as a build from scratch would, and rebuilds no partition without need', async () => {
    const random = seeded('partitions');
    const below = (limit: number) => Math.floor(random() * limit);
    let before = noSums();
    const rounds = WHOLE ? 15 : 3;
    for (let round = 0; round < rounds; round++) {
      for (let change = 0; change <= below(2); change++) {
        const name = `${below(4)}.csv`;
        // Powers of two, so that no two sets of rows have the same sum.
        const amount = 2 ** (8 + ((round * 2 + change) % 22));
        if (days.files.has(name) && days.files.size > 1 && random() < 0.3) await days.unload(name);
        else if (round > 0 && random() < 0.15) days.edit();
        else await days.load(name, [[below(TIPPED_DAYS), amount + round]]);
      }
      if (round % 2 === 1) {
        // Every other time, a run comes upon the folder while it is half written.
        const meanwhile = round % 4 === 1 ? () => days.shop.run() : undefined;
        await days.rewriteTips(below(TIPPED_DAYS), 10 * round, meanwhile);
      }
      if (random() < 0.4) await killRun(days, below(40), below(200));

      const { nodes } = await days.shop.run();
      const now = days.expected();
      for (const table of TABLES) {
        expect(await days.read(table), `${table} in round ${round}`).to.deep.equal(now[table]);
        const { built } = nodes.find(({ name }) => name === `shop.${table}`).partitions;
        const hasChanged = (day: string) => before[table].get(day) !== now[table].get(day);
        // A balance depends on every earlier day, even where their changes cancel out.
        const followsChange = (day: string) =>
          [...before.recent.keys(), ...now.recent.keys()].some(
            (other) => other <= day && before.recent.get(other) !== now.recent.get(other),
          );
        expect(
          built.filter((day) => !(table === 'balance' ? followsChange(day) : hasChanged(day))),
          `needless in ${table}, round ${round}`,
        ).to.deep.equal([]);
      }
      before = now;
    }
    figure(`${rounds} rounds`);
  });
});

describe(`a backfill under faults (seed ${SEED})`, function () {
  this.timeout(0);
  let days: Days;
  /** What the model has held since it was last seen to be right. */
  let editions: Map<string, number>[] = [];
  before(async () => {
    days = await Days.open({ isMinimal: true });
    await days.load(
      'all.csv',
      Array.from({ length: 7 }, (_, day) => [day, 1000 * 2 ** day]),
    );
    await recover('at the start');
  });
  after(() => days.close());

  const edit = () => (days.edit(), editions.push(days.expected().recent));
  async function recover(context: string) {
    await days.shop.run();
    const { recent } = days.expected();
    expect(await days.read('recent'), context).to.deep.equal(recent);
    editions = [recent];
  }

  /** Each answer must have every day, and each day whole: old or new. */
  const whileReading = (work: () => Promise<void>) =>
    whilePolling(async () => {
      const earlier = editions;
      const seen = await days.read('recent').catch((error) => new Map([['error', error.message]]));
      const isWhole = ([day, sum]) => [...earlier, ...editions].some((edition) => edition.get(day) === sum);
      return seen.size === 7 && [...seen].every(isWhole) ? [] : [JSON.stringify([...seen])];
    }, work);

  it('shows a reader whole partitions through its kills, and a rerun equals an undisturbed run', async () => {
    const random = seeded('backfill');
    const points = WHOLE ? 25 : 3;
    const reads = await whileReading(async () => {
      edit();
      let { writes } = await killRun(days, Infinity);
      for (let point = 0; point < points;) {
        const nth = Math.floor(((point + random()) / points) * writes);
        edit();
        const attempt = await killRun(
          days,
          nth,
          random() < 0.4 ? undefined : Math.floor(500 * random() ** 3),
        );
        await recover(`after a kill at write ${nth}`);
        if (attempt.killed) point++;
        else writes = Math.min(writes, attempt.writes);
      }
    });
    figure(`${points} kills, ${reads} reads`);

    const { warehouse } = days.shop;
    const { segmentDirs, segmentTables } = await readSegments(warehouse, new AbortController().signal);
    const used = namesInUse(await readState(warehouse));
    expect([...segmentDirs, ...segmentTables].filter((name) => !used.has(name))).to.deep.equal([]);
  });

  const pauses: [string, RegExp][] = [
    ['before it added its partitions', /^alter table \S+ add/],
    ['between its commit and its switch', /^alter view \S+recent/],
  ];
  for (const [when, request] of pauses) {
    it(`shows nothing of a holder that paused ${when} and wakes late`, async () => {
      const { shop } = days;
      await whileReading(async () => {
        edit();
        const { reached, release } = shop.proxy.hold(({ text }) => request.test(text));
        const paused = shop.start('proxied', ['run']);
        await reached;
        paused.child.kill('SIGSTOP');

        shop.configure({ lock_timeout: '1s' });
        edit();
        const takeOver = () =>
          shop.using(runProject).catch((error) => void expect(error).to.be.instanceOf(LockedError));
        await until('the lock to go stale', takeOver);
        shop.configure({});
        release();
        paused.child.kill('SIGCONT');
        expect((await paused.done).code).to.equal(1);
        expect(await days.read('recent')).to.deep.equal(days.expected().recent);
        edit();
        await recover('after the holder woke');
      });
    });
  }
});
