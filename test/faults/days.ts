import { expect } from 'chai';
import { loadFiles } from '../../src/nodes/source/landing/load-files.js';
import { unloadFiles } from '../../src/nodes/source/landing/unload-files.js';
import { model } from '../support/project.js';
import { Shop } from './shop.js';

const DAILY = 'partition: { by: dt, every: day }';
export const TABLES = ['sales', 'recent', 'balance'] as const;

/** By table, then by day: the day's sum. */
export type Sums = Record<(typeof TABLES)[number], Map<string, number>>;

/** Day 0 is 26 February 2024, so a few days cross a leap day. */
export const dayOf = (number: number) => new Date(Date.UTC(2024, 1, 26 + number)).toISOString().slice(0, 10);

const recentWith = (bonus: number) =>
  model(
    `${DAILY}\nreads: { shop.sales: -1..0 }`,
    `select nvl(sum(amount), 0) + ${bonus} as amount from shop.sales where dt between date_sub(\${dt}, 1) and \${dt}`,
  );

/** Daily sales, their sum over two days, and a running balance of that. Their right rows are worked out here. */
export class Days {
  /** Each file's rows, as a day's number and an amount. */
  readonly files = new Map<string, [number, number][]>();
  bonus = 0;

  private constructor(readonly shop: Shop) {}

  static async open({ withBalance = true } = {}): Promise<Days> {
    const balance = model(
      `${DAILY}\nreads: { shop.balance: -1 }\ncolumns: { amount: { type: bigint } }`,
      `select sum(amount) as amount from (select amount from shop.recent where dt = \${dt}
       union all select amount from shop.balance where dt = date_sub(\${dt}, 1))`,
    );
    const files = {
      'hql/shop/sales.source.yaml':
        'columns: { dt: date, amount: int }\npartition: { by: dt, every: day }\noverlap: ignore\n',
      'hql/shop/recent.hql': recentWith(0),
      ...(withBalance && { 'hql/shop/balance.hql': balance }),
    };
    return new Days(await Shop.open({ files }));
  }

  /** Changes every period of the models. */
  edit(): void {
    this.shop.sandbox.write({ 'hql/shop/recent.hql': recentWith(++this.bonus) });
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
    const sums: Sums = { sales: new Map(), recent: new Map(), balance: new Map() };
    let balance = 0;
    for (let day = Math.min(...numbers); day <= Math.max(...numbers); day++) {
      const recent = sold(day - 1) + sold(day) + this.bonus;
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
