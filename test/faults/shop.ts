import { rmSync } from 'node:fs';
import { expect } from 'chai';
import { stringify } from 'yaml';
import { loadFiles } from '../../src/nodes/source/landing/load-files.js';
import type { ProjectWarehouse } from '../../src/project-warehouse.js';
import { ensureLab } from '../../src/tools/lab/ensure-lab.js';
import { openWarehouse } from '../../src/library/open-warehouse.js';
import type { Endpoints } from '../../src/profile.js';
import { dropNamespace } from '../../src/run/drop-namespace.js';
import { openProject } from '../../src/run/open-project.js';
import type { RunOptions } from '../../src/run/result.js';
import { runProject } from '../../src/run/run-project.js';
import { renameDatabases } from '../../src/sql/rename-databases.js';
import type { Running, SpawnOptions } from '../support/cli.js';
import { model } from '../support/project.js';
import { Sandbox } from '../support/sandbox.js';
import { Proxy } from './proxy.js';

export const SHOP_FILES = {
  'migrations/001_regions.hql': `create database ref;
create table ref.regions using parquet location '\${root}/ref/regions' as
select /*+ coalesce(1) */ * from values (0, 'north'), (1, 'south') as regions (id, name);
`,
  'hql/shop/orders.source.yaml': `columns: { id: int, region: int, amount: int }\nmax_rejects: 0.5\n`,
  'hql/shop/totals.hql': model(
    'audits: { not_null: [name] }',
    'select r.name, sum(o.amount) + ${bonus} as amount from shop.orders o join ref.regions r on r.id = o.region group by r.name',
  ),
};

/** Each published table, as a query and as its rows in sorted text. */
export const QUERIES = {
  orders: 'select id, region, amount from shop.orders',
  rejects: 'select value from shop.orders_rejects',
  totals: 'select name, amount from shop.totals',
};
export const ALL_TABLES = Object.keys(QUERIES) as (keyof typeof QUERIES)[];
export type Contents = Record<keyof typeof QUERIES, string>;

/** Planning and compiling cost more than these few rows do. */
export const SMALL = {
  'spark.sql.adaptive.enabled': false,
  'spark.sql.shuffle.partitions': 1,
  'spark.sql.codegen.wholeStage': false,
  'spark.sql.codegen.factoryMode': 'NO_CODEGEN',
};

const ordersOf = (n: number) => [0, 1, 2, 3].map((i) => [n * 10 + i, i % 2, n * 100 + i * i] as const);
const asText = (rows: (readonly unknown[])[]) => rows.map(String).sort().join(' ');

/**
 * A tiny warehouse whose right contents are worked out here, without Farehouse. Its profile `direct` goes to the lab,
 * and `proxied` and `impatient` go through the proxy.
 */
export class Shop {
  readonly proxy = new Proxy();
  readonly sandbox: Sandbox;
  /** What the tables should hold after each change. */
  readonly expected: Contents[] = [];
  /** The last change that the tables were seen to hold. */
  verified = 0;
  /** The tables that are polled and verified. */
  watched = ALL_TABLES;
  warehouse!: ProjectWarehouse;
  private profiles = {};
  private settings = {};
  private bonus = 0;
  private deliveries = 0;
  private readonly delivered = new Map<string, number>();
  private readonly children: Running[] = [];

  private constructor(files: Record<string, string>) {
    this.sandbox = new Sandbox(files);
  }

  static async open({
    files = SHOP_FILES as Record<string, string>,
    settings = {},
    lab = undefined as Endpoints | undefined,
  } = {}): Promise<Shop> {
    const shop = new Shop(files);
    const {
      webhdfs: [webhdfs = ''],
      jdbc,
      livy = '',
      user,
    } = lab ?? (await ensureLab());
    const portOf = (url: string) => Number(/:(\d+)/.exec(url)?.[1]);
    const proxied = {
      webhdfs: `http://${await shop.proxy.front('namenode', portOf(webhdfs))}`,
      datanodes: { '*': await shop.proxy.front('datanode', portOf(webhdfs) + 1) },
      jdbc: `jdbc:hive2://${await shop.proxy.front('thrift', portOf(jdbc))}/default`,
      livy: `http://${await shop.proxy.front('livy', portOf(livy))}`,
      user,
    };
    shop.profiles = {
      direct: { webhdfs, jdbc, livy, user },
      proxied,
      impatient: { ...proxied, timeout: '4s' },
      paired: { ...proxied, webhdfs: [proxied.webhdfs, webhdfs] },
    };
    shop.configure(settings);
    shop.warehouse = await shop.connect();
    return shop;
  }

  /** With one delivery loaded and built. */
  static async stocked(options: Parameters<typeof Shop.open>[0] = {}): Promise<Shop> {
    const shop = await Shop.open(options);
    await shop.load(shop.deliver());
    await shop.run();
    return shop;
  }

  configure(settings: object): void {
    this.settings = settings;
    const all = {
      name: 'test',
      vars: { bonus: this.bonus },
      retention: '2m',
      spark: SMALL,
      ...settings,
      profiles: this.profiles,
    };
    this.sandbox.write({ 'farehouse.yaml': stringify(all, { aliasDuplicateObjects: false }) });
  }

  /** Writes the next file of orders, and returns its name. The third replaces the first, and so on. */
  deliver(): string {
    const number = this.deliveries++;
    const file = `orders-${number % 2}.csv`;
    this.sandbox.write({ [file]: `id,region,amount\n${ordersOf(number).join('\n')}\n-1,0,bad${number}\n` });
    this.delivered.set(file, number);
    this.expectChange();
    return file;
  }

  /** Changes the model alone, which takes a third of the time to rebuild. */
  adjust(): void {
    this.bonus++;
    this.configure(this.settings);
    this.expectChange();
  }

  start(profile: string, args: string[], options?: SpawnOptions): Running {
    const running = this.sandbox.start(['--profile', profile, ...args], options);
    this.children.push(running);
    return running;
  }

  cli(...args: string[]) {
    return this.start('direct', args).done;
  }

  /** Works on the project as it is now, in this process. */
  async using<T>(work: (warehouse: ProjectWarehouse) => Promise<T>, profile = 'direct'): Promise<T> {
    const warehouse = await this.connect(profile);
    return work(warehouse).finally(() => warehouse.close());
  }

  async load(file: string): Promise<void> {
    const { files } = await this.using((warehouse) =>
      loadFiles(warehouse, 'shop.orders', [this.sandbox.path(file)], { waitMs: 0 }),
    );
    expect(files[0]?.status, files[0]?.message ?? '').to.be.oneOf(['landed', 'replaced', 'unchanged']);
  }

  /** An undisturbed run, which must succeed. */
  async run(options?: RunOptions) {
    const result = await this.using((warehouse) => runProject(warehouse, options));
    expect(result.ok, JSON.stringify(result.nodes)).to.equal(true);
    return result;
  }

  async read(sql: string): Promise<string> {
    return asText((await this.warehouse.sql().query(renameDatabases(sql, this.warehouse.namespace))).rows);
  }

  /** The tables hold exactly what has been delivered. */
  async verify(context = '', change = this.expected.length - 1): Promise<void> {
    for (const table of this.watched)
      expect(await this.read(QUERIES[table]), `${table} ${context}`).to.equal(this.expected[change]?.[table]);
    this.verified = change;
  }

  async close(): Promise<void> {
    for (const { child } of this.children) child.kill('SIGKILL');
    await Promise.all(this.children.map(({ done }) => done));
    this.proxy.close();
    try {
      await dropNamespace(this.warehouse, new AbortController().signal);
    } finally {
      await this.warehouse.close();
      rmSync(this.sandbox.dir, { recursive: true, force: true });
    }
  }

  private expectChange(): void {
    const orders = [...this.delivered.values()].flatMap(ordersOf);
    const total = (region: number) =>
      orders.reduce((sum, order) => sum + (order[1] === region ? order[2] : 0), this.bonus);
    this.expected.push({
      orders: asText(orders),
      rejects: asText([...this.delivered.values()].map((n) => [`bad${n}`])),
      totals: asText([
        ['north', total(0)],
        ['south', total(1)],
      ]),
    });
  }

  private connect(profile = 'direct'): Promise<ProjectWarehouse> {
    return openWarehouse(openProject({ dir: this.sandbox.dir }), {
      profile,
      namespace: this.sandbox.namespace,
    });
  }
}
