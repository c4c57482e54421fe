import { expect } from 'chai';
import { loadFiles } from '../../src/nodes/source/landing/load-files.js';
import { unloadFiles } from '../../src/nodes/source/landing/unload-files.js';
import { Owner } from '../support/owner.js';
import { model } from '../support/project.js';
import { Shop } from './shop.js';

const DAILY = 'partition: { by: dt, every: day }';
export const TABLES = ['sales', 'tips', 'recent', 'balance'] as const;
/** The owner of the tips has a folder for each of the first days. */
export const TIPPED_DAYS = 6;

/** By table, then by day: the day's sum. */
export type Sums = Record<(typeof TABLES)[number], Map<string, number>>;

export const noSums = () => Object.fromEntries(TABLES.map((table) => [table, new Map()])) as Sums;

/** Day 0 is 26 February 2024, so a few days cross a leap day. */
export const dayOf = (number: number) => new Date(Date.UTC(2024, 1, 26 + number)).toISOString().slice(0, 10);

function recentWith(bonus: number, hasTips: boolean): string {
  const tips = hasTips ? ' union all select amount from shop.tips where dt = ${dt}' : '';
  return model(
    `${DAILY}\nreads: { shop.sales: -1..0 }`,
    `select nvl(sum(amount), 0) + ${bonus} as amount
     from (select amount from shop.sales where dt between date_sub(\${dt}, 1) and \${dt}${tips})`,
  );
}

const BALANCE = model(
  `${DAILY}\nreads: { shop.balance: -1 }\ncolumns: { amount: { type: bigint } }`,
  `select sum(amount) as amount from (select amount from shop.recent where dt = \${dt}
   union all select amount from shop.balance where dt = date_sub(\${dt}, 1))`,
);

/**
 * Daily sales, tips that someone else puts in HDFS, the sum of two days' sales and one day's tips, and a running
 * balance of that. Their right rows are worked out here.
 */
export class Days {
  /** Each file's rows, as a day's number and an amount. */
  readonly files = new Map<string, [number, number][]>();
  private readonly tips = new Map<number, number>();
  private readonly owner: Owner;
  private bonus = 0;

  private constructor(readonly shop: Shop) {
    this.owner = new Owner(shop.sandbox);
  }

  /** The minimal one has neither tips nor a balance. */
  static async open({ isMinimal = false } = {}): Promise<Days> {
    const files = {
      'hql/shop/sales.source.yaml': `columns: { dt: date, amount: int }\n${DAILY}\noverlap: ignore\n`,
      'hql/shop/recent.hql': recentWith(0, !isMinimal),
    };
    const days = new Days(await Shop.open({ files }));
    if (isMinimal) return days;
    days.shop.sandbox.write({
      'hql/shop/tips.external.yaml': `location: ${days.owner.root}\nformat: json\ncolumns: { amount: int }\n${DAILY}\nready: _SUCCESS\n`,
      'hql/shop/balance.hql': BALANCE,
    });
    for (let day = 0; day < TIPPED_DAYS; day++) await days.rewriteTips(day, 1);
    return days;
  }

  async close(): Promise<void> {
    await this.owner.remove();
    await (await this.shop.sandbox.warehouse()).close();
    await this.shop.close();
  }

  /** Changes every period of the models. */
  edit(): void {
    this.shop.sandbox.write({ 'hql/shop/recent.hql': recentWith(++this.bonus, this.tips.size > 0) });
  }

  /** As a Hadoop job does it: the folder is deleted, then written, then marked. `meanwhile` comes before the last file. */
  async rewriteTips(day: number, amount: number, meanwhile?: () => Promise<unknown>): Promise<void> {
    const folder = `dt=${dayOf(day)}`;
    await this.owner.remove(folder);
    await this.owner.write({ [`${folder}/part-0.json`]: `{"amount": ${amount - 1}}\n` });
    await meanwhile?.();
    await this.owner.write({ [`${folder}/part-1.json`]: '{"amount": 1}\n' });
    await this.owner.write({ [`${folder}/_SUCCESS`]: '' });
    this.tips.set(day, amount);
  }

  async load(name: string, rows: [number, number][]): Promise<void> {
    const { sandbox } = this.shop;
    sandbox.write({
      [name]: `dt,amount\n${rows.map(([day, amount]) => `${dayOf(day)},${amount}\n`).join('')}`,
    });
    const { files } = await this.shop.using((warehouse) =>
      loadFiles(warehouse, 'shop.sales', [sandbox.path(name)], {}),
    );
    expect(files[0].status, files[0].message).to.be.oneOf(['landed', 'replaced']);
    this.files.set(name, rows);
  }

  async unload(name: string): Promise<void> {
    await this.shop.using((warehouse) => unloadFiles(warehouse, 'shop.sales', [name]));
    this.files.delete(name);
  }

  /** What a build from scratch gives. */
  expected(): Sums {
    const rows = [...this.files.values()].flat();
    const numbers = rows.map(([day]) => day);
    const sold = (day: number) => rows.reduce((sum, row) => sum + (row[0] === day ? row[1] : 0), 0);
    const sums = noSums();
    for (const [day, amount] of this.tips) sums.tips.set(dayOf(day), amount);
    let balance = 0;
    for (let day = Math.min(...numbers); day <= Math.max(...numbers); day++) {
      const recent = sold(day - 1) + sold(day) + (this.tips.get(day) ?? 0) + this.bonus;
      if (numbers.includes(day)) sums.sales.set(dayOf(day), sold(day));
      sums.recent.set(dayOf(day), recent);
      sums.balance.set(dayOf(day), (balance += recent));
    }
    return sums;
  }

  /** A partition that showed twice would have twice its sum. */
  async read(table: string): Promise<Map<string, number>> {
    const text = await this.shop.read(`select string(dt), sum(amount) from shop.${table} group by dt`);
    const pairs = text
      .split(' ')
      .filter(Boolean)
      .map((pair) => pair.split(','));
    return new Map(pairs.map(([day, sum]) => [day, Number(sum)]));
  }
}
