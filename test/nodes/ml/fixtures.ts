import { readFileSync } from 'node:fs';
import { stringify } from 'yaml';
import { createLivy } from '../../../src/clients/livy/livy.js';
import type { Sandbox } from '../../support/sandbox.js';

export const uniform = (salt: number) => `(pmod(hash(id, ${salt}), 10000) / 10000)`;

/**
 * 1,200 sales on 10 days. `price` is 3 × size, 20 more for red and 10 less for blue, plus noise within ±0.5.
 * `shuffled` is the price of another row. Days 9 and 10 bring a colour and a NULL size that were never seen before.
 */
export const SALES = `
with drawn as (
  select
    id,
    id div 3 as basket,
    date_add(date '2024-01-01', int(id % 10)) as day,
    10 * ${uniform(1)} as size,
    element_at(array('green', 'red', 'blue', null), 1 + pmod(hash(id, 2), 4)) as colour,
    concat('shop ', pmod(hash(id, 3), 400)) as shop,
    ${uniform(4)} - 0.5 as noise,
    ${uniform(5)} as luck
  from range(0, 1200, 1, 1)
),
priced as (
  select *, 3 * size + case colour when 'red' then 20 when 'blue' then -10 else 0 end + noise as price from drawn
)
select
  id, basket, day, shop, price,
  if(id = 9, null, size) as size,
  if(id = 19, "it's new", colour) as colour,
  luck < size / 10 as sold,
  lag(price, 1, 15) over (order by luck, id) as shuffled,
  100 * (id % 3) + noise as lump,
  7 as same,
  cast(null as int) as nothing
from priced`;

export function ml(spec: object): string {
  return stringify({ table: 'd.sales', key: ['id'], ...spec });
}

export const LINEAR = {
  algorithm: 'linear',
  label: 'price',
  features: { numeric: ['size'], one_hot: ['colour'] },
};

export async function metricsOf(box: Sandbox, node: string, split: string, column = 'value') {
  const rows = await box.query(`select * from ${node}_metrics where split = '${split}'`);
  return Object.fromEntries(rows.map((row) => [row.metric, row[column]])) as Record<string, number>;
}

/** A `run` that may fail, as each node's result by its name. */
export async function attempt(box: Sandbox, ...args: string[]) {
  const { stdout, stderr } = await box.cli('--json', 'run', ...args);
  if (stdout === '') throw new Error(stderr);
  return Object.fromEntries(JSON.parse(stdout).nodes.map((node) => [node.name, node]));
}

export async function livyOf(box: Sandbox) {
  const { profile } = await box.warehouse();
  return createLivy({ ...profile, url: profile.livy });
}

/** Has a script that knows nothing of Farehouse compare a stored model with the rows' `expected`. Returns its log. */
export async function scoreInPlainSpark(box: Sandbox, node: string, rows: Record<string, unknown>[]) {
  const [warehouse, livy] = [await box.warehouse(), await livyOf(box)];
  const [{ model_path }] = await box.query(`select model_path from ${node}_trials where is_best`);
  const script = `${warehouse.namespace.root}/load_model.py`;
  await warehouse.hdfs.write(script, readFileSync(new URL('load_model.py', import.meta.url)));
  const name = `plain-${box.namespace}`;
  await livy.submit({
    name,
    file: warehouse.uri(script),
    args: [String(model_path), JSON.stringify(rows.map((row) => ({ ...row, id: Number(row.id) })))],
  });
  await until(async () => (await livy.state(name)).ended);
  return (await livy.log(name)).join('\n');
}

/** The batches that the latest run submitted or picked up. */
export async function batchesOf(box: Sandbox): Promise<string[]> {
  const [latest] = (await box.json('history')).runs;
  return [...new Set(JSON.stringify(await box.json('history', latest.run)).match(/farehouse-[0-9a-f]{16}/g))];
}

export async function jobsOf(box: Sandbox): Promise<string[]> {
  const warehouse = await box.warehouse();
  return (await warehouse.hdfs.list(warehouse.path('jobs'))).map(({ name }) => name);
}

/** Starts a run, and waits until Livy has its batch. */
export async function startBatch(box: Sandbox, ...args: string[]) {
  const [livy, running] = [await livyOf(box), box.start(['run', ...args])];
  const name = await until(async () => {
    if (running.child.exitCode !== null) throw new Error(running.output.stderr);
    const [found] = await jobsOf(box);
    return found && (await livy.state(found)) && found;
  });
  return { ...running, name };
}

export async function until<T>(find: () => Promise<T | undefined | false>): Promise<T> {
  for (;;) {
    const found = await find();
    if (found) return found;
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}
