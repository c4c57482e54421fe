import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { messageOf } from '../../src/errors.js';
import { partsDir, readManifest } from '../../src/nodes/source/landing/manifest.js';
import { migrate } from '../../src/migrate/migrate.js';
import { repairLedger } from '../../src/migrate/repair-ledger.js';
import { expectNoOrphans } from './orphans.js';
import { figure, SEED, seeded, until, WHOLE } from './plan.js';
import type { Request } from './proxy.js';
import { whileReading } from './reader.js';
import { ALL_TABLES, Shop, SHOP_FILES } from './shop.js';

interface Phase {
  points: number;
  /** The one table that it can change. */
  only?: 'totals';
  /** The requests at which the client may be killed. */
  at(request: Request): boolean;
  /** Makes work for the command, and returns its arguments. */
  prepare(): Promise<string[]>;
  /** Runs it again, and checks the result. */
  recover(args: string[], context: string): Promise<void>;
}

const LOG =
  "create external table ref.log (n int) partitioned by (step int) stored as parquet location '${root}/ref/log'";
const PUBLISHES = /RENAME.*engine\/state|^alter view|^drop table|^DELETE .*segments/;

describe(`a client that is killed (seed ${SEED})`, function () {
  this.timeout(0);
  let shop: Shop;
  let step = 10;
  let reported = 0;
  before(
    async () => void (shop = await Shop.stocked({ files: { ...SHOP_FILES, 'migrations/002_log.hql': LOG } })),
  );
  after(() => shop.close());

  const recover = async (_: string[], context: string) => (await shop.run(), shop.verify(context));
  const source = { prepare: async () => (await shop.load(shop.deliver()), ['run']), recover };
  const model = { prepare: async () => (shop.adjust(), ['run']), recover, only: 'totals' as const };
  const inRun = ({ text }: Request) => !/^(GetOperationStatus|FetchResults|GET )/.test(text);
  const inPublish = ({ text }: Request) => PUBLISHES.test(text);
  let loads = 0;

  const phases: Record<string, Phase> = {
    'a load': {
      points: WHOLE ? 20 : 1,
      at: ({ writes }) => writes,
      prepare: async () => ['load', 'shop.orders', shop.deliver()],
      async recover(args, context) {
        await shop.load(args[2]!);
        const { hdfs } = shop.warehouse;
        const manifest = (await readManifest(shop.warehouse, 'shop.orders'))!;
        const landed = await Promise.all(
          manifest.files
            .flatMap(({ contents }) => contents)
            .map(({ part }) => hdfs.read(`${partsDir(shop.warehouse, 'shop.orders')}/${part}`)),
        );
        const lines = landed
          .join('')
          .split('\n')
          .filter((line) => /^\d/.test(line));
        expect(lines.sort().join(' '), context).to.equal(shop.expected.at(-1)?.orders);
        if (++loads % 5 === 2) await recover(args, context);
      },
    },
    'the run of a source': { points: WHOLE ? 8 : 0, at: inRun, ...source },
    'the publish of a source': { points: WHOLE ? 10 : 1, at: inPublish, ...source },
    'the run of a model': { points: WHOLE ? 20 : 1, at: inRun, ...model },
    'the publish of a model': { points: WHOLE ? 20 : 1, at: inPublish, ...model },
    'a migration': {
      points: WHOLE ? 22 : 2,
      only: 'totals',
      at: ({ text, writes }) => writes && /^(create table|alter|insert)|ledger/.test(text),
      async prepare() {
        step++;
        shop.sandbox.write({
          [`migrations/${step}_step.hql`]: `create table ref.t${step} using parquet location '\${root}/ref/t${step}' as select id from range(0, 3, 1, 1);
alter table ref.log add partition (step = ${step});
insert into ref.log partition (step = ${step}) values (${step});`,
        });
        return ['migrate'];
      },
      async recover(_, context) {
        const logged = `select n from ref.log where step = ${step}`;
        const apply = () => shop.using((warehouse) => migrate(warehouse, 'up'));
        await apply().catch(async (error: unknown) => {
          // What an operator does: let the server finish, look at the table, and say what happened.
          expect(messageOf(error), context).to.include('outcome is unknown');
          reported++;
          await until('the server to drop the session', () => shop.proxy.upstreams.size === 0);
          await sleep(3000);
          await shop.read('refresh table ref.log');
          const outcome = (await shop.read(logged)) === '' ? 'retry' : 'done';
          await shop.using((warehouse) => repairLedger(warehouse, { outcome }));
          await apply();
        });
        await shop.read('refresh table ref.log');
        expect(
          [await shop.read(`select id from ref.t${step}`), await shop.read(logged)],
          context,
        ).to.deep.equal(['0 1 2', `${step}`]);
      },
    },
  };

  /** Kills the command at its nth request: before that arrives, or some milliseconds after. Returns the requests. */
  async function kill(phase: Phase, args: string[], nth: number, delay?: number) {
    const { child, done } = shop.start('proxied', args);
    const seen: string[] = [];
    shop.proxy.rule = (request) => {
      if (!phase.at(request) || seen.length > nth || seen.push(request.text) <= nth) return;
      setTimeout(() => child.kill('SIGKILL'), delay ?? 0);
      return delay === undefined ? 'stall' : undefined;
    };
    const { code, stderr } = await done;
    expect(code ?? 0, stderr).to.equal(0);
    return { seen, killed: child.signalCode === 'SIGKILL' };
  }

  for (const [name, phase] of Object.entries(phases).filter(([, { points }]) => points > 0)) {
    it(`in ${name} leaves whole versions, and a rerun equals an undisturbed run`, async () => {
      const random = seeded(name);
      shop.watched = phase.only ? [phase.only] : ALL_TABLES;
      const reads = await whileReading(shop, async () => {
        const undisturbed = await phase.prepare();
        let requests = (await kill(phase, undisturbed, Infinity)).seen.length;
        await phase.recover(undisturbed, 'undisturbed');
        for (let point = 0; point < phase.points;) {
          const nth = Math.floor(((point + random()) / phase.points) * requests);
          const delay = random() < 0.4 ? undefined : Math.floor(500 * random() ** 3);
          const args = await phase.prepare();
          const { seen, killed } = await kill(phase, args, nth, delay);
          await phase.recover(args, `after a kill ${delay ?? 'before'} ms from ${seen.at(-1)}`);
          // A command that ended first is no point.
          if (killed) point++;
          else if (seen.length <= nth) requests = seen.length;
        }
      });
      figure(
        `${name}: ${phase.points} kills, ${reads} reads${name === 'a migration' ? `, ${reported} reported as unknown` : ''}`,
      );
      await expectNoOrphans(shop);
      await shop.verify();
    });
  }
});
