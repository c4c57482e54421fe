import { deepStrictEqual } from 'node:assert';
import type { RunResult } from '../../src/run/result.js';
import { defaultSettings } from '../../src/warehouse/session-settings.js';
import { formatCount } from '../../src/wording.js';
import type { Job } from '../job.js';
import { measure, measureHere, type Measure } from '../measure.js';
import { OrderPeriods, spentByCustomer, type Grain } from '../order-periods.js';
import { emptyDbtProject, installDbt } from '../peers/dbt.js';
import { digestOf, requireSame, type Workbench } from '../workbench.js';

const READS_PER_ROUND = 10;

/** Each round builds a table that is not there yet. dbt reads a plain partitioned table, and not Farehouse's view. */
export function backfill(days: number, rows: number): Job {
  return {
    name: 'backfill',
    title: `backfill ${days} days of one aggregate over ${formatCount(rows)} rows`,
    peer: '`dbt run` with microbatch',
    rounds: 3,
    warmUps: 1,
    target: { faster: 3 },
    async prepare(bench) {
      const orders = new OrderPeriods(bench, 'day', rows / days);
      const { sandbox } = orders;
      await orders.load(days);
      await orders.buildAll();
      const plain = await orders.copyToPlainTable();
      sandbox.write({
        ...emptyDbtProject(bench.lab, plain, defaultSettings),
        ...microbatchModel(plain, orders.label(0)),
      });
      const dbt = await installDbt(sandbox.path('dbt'));
      let round = 0;
      return {
        async peer() {
          await sandbox.query(`drop table if exists ${plain}.spent`);
          return measure(
            dbt('run', '--event-time-start', orders.label(0), '--event-time-end', orders.label(days)),
          );
        },
        ours() {
          orders.addModel(`spent_${++round}`);
          return orders.run(`shop.spent_${round}`);
        },
        async check() {
          await requireSame(sandbox, digestOf(`shop.spent_${round}`), sandbox, digestOf(`${plain}.spent`));
          await requireAllOrders(orders, `shop.spent_${round}`);
          return `both tables have the same rows, in ${days} days`;
        },
      };
    },
  };
}

/** dbt filters the source by each batch's day. It runs batches side by side if its adapter can. */
function microbatchModel(database: string, firstDay: string): Record<string, string> {
  const config = {
    materialized: 'incremental',
    incremental_strategy: 'microbatch',
    event_time: 'dt',
    batch_size: 'day',
    begin: firstDay,
    partition_by: ['dt'],
    concurrent_batches: true,
  };
  const source = {
    name: 'shop',
    schema: database,
    tables: [{ name: 'orders', config: { event_time: 'dt' } }],
  };
  return {
    'dbt/models/schema.yml': JSON.stringify({
      version: 2,
      sources: [source],
      models: [{ name: 'spent', config }],
    }),
    'dbt/models/spent.sql': spentByCustomer("{{ source('shop', 'orders') }}"),
  };
}

/** Both sides use one open session, and ask for the same days. Each round has other days, so that none is cached. */
export function readDay(days: number): Job {
  return {
    name: 'read-day',
    title: `read one day of ${days}, ${READS_PER_ROUND} times`,
    peer: 'a plain partitioned table',
    rounds: 7,
    warmUps: 2,
    target: { slower: 1.5 },
    async prepare(bench) {
      const orders = new OrderPeriods(bench, 'day', 1000);
      await orders.load(days);
      await orders.buildAll();
      const plain = await orders.copyToPlainTable();
      const reader = (table: string, answers: unknown[]) => (): Promise<Measure> =>
        measureHere(async () => {
          for (let read = 0; read < READS_PER_ROUND; read++) {
            const day = orders.label((answers.length * 37) % days);
            answers.push(await orders.sandbox.query(`${digestOf(table)} where dt = date'${day}'`));
          }
        });
      const theirs: unknown[] = [];
      const ours: unknown[] = [];
      return {
        peer: reader(`${plain}.orders`, theirs),
        ours: reader('shop.orders', ours),
        check() {
          deepStrictEqual(ours, theirs);
          return Promise.resolve(`all ${ours.length} reads gave the same rows`);
        },
      };
    },
  };
}

/** The run converts the day's file, and publishes the day in the source and in a model that reads it. */
export function addDay(every: Grain, few: number, many: number): Job {
  const periodsInDay = every === 'day' ? 1 : 24;
  const built = async (bench: Workbench, periods: number): Promise<OrderPeriods> => {
    const orders = new OrderPeriods(bench, every, 20);
    orders.addModel('spent');
    await orders.load(periods);
    await orders.buildAll();
    return orders;
  };
  const addTo = async (orders: OrderPeriods): Promise<Measure> => {
    await orders.load(periodsInDay);
    const measured = await orders.run();
    const { nodes } = JSON.parse(measured.stdout) as RunResult;
    deepStrictEqual(
      nodes.map(({ partitions }) => partitions?.built.length),
      [periodsInDay, periodsInDay],
    );
    return measured;
  };
  return {
    name: `many-${every}s`,
    title: `add a day to ${formatCount(many)} ${every}s of a source and a model`,
    peer: `the same with ${few}`,
    rounds: 5,
    warmUps: 1,
    target: { slower: 2 },
    async prepare(bench) {
      const small = await built(bench, few);
      const large = await built(bench, many);
      return {
        peer: () => addTo(small),
        ours: () => addTo(large),
        async check() {
          for (const orders of [small, large]) await requireAllOrders(orders, 'shop.spent');
          return `each run built just its day, and all ${formatCount(large.periods)} ${every}s can be read`;
        },
      };
    },
  };
}

/** Throws unless an aggregate has every period, and the sum of all that was written to the files. */
async function requireAllOrders({ sandbox, periods, amount }: OrderPeriods, table: string): Promise<void> {
  const [found] = await sandbox.query(
    `select count(distinct dt) as periods, sum(spent) as amount from ${table}`,
  );
  deepStrictEqual([Number(found?.periods), Number(found?.amount)], [periods, amount]);
}
