import { quoteIdentifier } from '../src/sql/quote.js';
import { Sandbox } from '../test/support/sandbox.js';
import { measure, type Measure } from './measure.js';
import { farehouse, type Workbench } from './workbench.js';

export type Grain = 'hour' | 'day';

const START = Date.parse('2014-01-01T00:00:00Z');
const LENGTH = { hour: 3.6e6, day: 24 * 3.6e6 };
const CUSTOMERS = 500;

/** The aggregate that every job builds, given what to put after `from`. */
export function spentByCustomer(from: string): string {
  return `select customer, count(*) as orders, sum(amount) as spent, dt from ${from} group by customer, dt`;
}

/** A project with the partitioned source `shop.orders`, which gets its periods one after another. */
export class OrderPeriods {
  readonly sandbox: Sandbox;
  /** How many periods have been loaded. */
  periods = 0;
  /** The sum of their amounts. */
  amount = 0;

  constructor(
    private readonly bench: Workbench,
    private readonly every: Grain,
    private readonly rowsInEach: number,
  ) {
    const columns = `{ customer: int, amount: int, dt: ${every === 'day' ? 'date' : 'timestamp'} }`;
    const source = `columns: ${columns}\npartition: { by: dt, every: ${every} }\noverlap: ignore\n`;
    this.sandbox = bench.keep(new Sandbox({ 'hql/shop/orders.source.yaml': source }));
  }

  /** As `--from` takes it. The first period is 0. */
  label(period: number): string {
    const start = new Date(START + period * LENGTH[this.every]);
    return start.toISOString().slice(0, this.every === 'day' ? 10 : 13);
  }

  addModel(name: string): void {
    const header = `/*---\npartition: { by: dt, every: ${this.every} }\n---*/`;
    const query = spentByCustomer('shop.orders where dt = ${dt}');
    this.sandbox.write({ [`hql/shop/${name}.hql`]: `${header}\n${query}\n` });
  }

  /** Loads one file with the next periods. */
  async load(periods: number): Promise<void> {
    const file = `orders-${this.periods}.csv`;
    const lines = ['customer,amount,dt'];
    for (const end = this.periods + periods; this.periods < end; this.periods++) {
      const start = this.label(this.periods).replace(/T(\d\d)/, ' $1:00:00');
      for (let row = 0; row < this.rowsInEach; row++) {
        const amount = 1 + ((row * 31 + this.periods) % 97);
        this.amount += amount;
        lines.push(`${row % CUSTOMERS},${amount},${start}`);
      }
    }
    this.sandbox.write({ [file]: `${lines.join('\n')}\n` });
    await measure(farehouse(this.sandbox, 'load', 'shop.orders', file));
  }

  run(...args: string[]): Promise<Measure> {
    return measure(farehouse(this.sandbox, 'run', ...args));
  }

  /** A run builds thousands of partitions only when it is given their range. */
  async buildAll(): Promise<void> {
    await this.run('--from', this.label(0), '--to', this.label(this.periods - 1));
  }

  /** Copies the rows to a plain partitioned Parquet table `orders`, with one file a period. Returns its database. */
  async copyToPlainTable(): Promise<string> {
    const { sandbox } = this;
    const database = `${sandbox.namespace}_plain`;
    await sandbox.query(`create database ${quoteIdentifier(database)}`);
    this.bench.defer(() => sandbox.query(`drop database ${quoteIdentifier(database)} cascade`));
    await sandbox.query(
      `create table ${database}.orders using parquet partitioned by (dt) as select /*+ repartition(dt) */ * from shop.orders`,
    );
    return database;
  }
}
