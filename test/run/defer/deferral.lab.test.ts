import { expect } from 'chai';
import { records } from '../../../src/clients/hive/session.js';
import { openWarehouse } from '../../../src/library/open-warehouse.js';
import { checkProject } from '../../../src/run/check/check-project.js';
import { diffNode } from '../../../src/run/diff/diff-node.js';
import { openProject } from '../../../src/run/open-project.js';
import type { RunOptions, RunResult } from '../../../src/run/result.js';
import { runProject } from '../../../src/run/run-project.js';
import { readTests } from '../../../src/run/test/test-file.js';
import { testProject } from '../../../src/run/test/test-project.js';
import { withLock } from '../../../src/warehouse/lock.js';
import { dropProduction } from '../../support/production.js';
import { model } from '../../support/project.js';
import { Sandbox } from '../../support/sandbox.js';

const signal = new AbortController().signal;
const DAYS = 'partition: { by: dt, every: day, from: 2024-01-01, to: 2024-01-03 }';
const daily = (factor: number): string =>
  model(
    'partition: { by: dt, every: day }\naudits: { unique: [id] }',
    `select id, amount * ${factor} * rate as spent from sales, rates where dt = \${dt}`,
  );

describe('a run that defers to production', () => {
  // Production has no namespace, so its project and its database get names of their own.
  const box = new Sandbox();
  const db = `p${box.namespace}`;
  const write = (name: string, text: string) => box.write({ [`hql/${db}/${name}`]: text });
  /** It keeps the files that it was opened with. */
  let production;

  before(async () => {
    box.write({
      'farehouse.yaml': `name: ${db}\nretention: 0s`,
      'migrations/1_rates.hql': `create table ${db}.rates using parquet location '\${root}/rates' as select 1 as rate;`,
    });
    write('sales.sql', model(DAYS, 'select id, day(${dt}) * 10 as amount from range(2)'));
    write('daily.sql', daily(1));
    write('daily.test.yaml', 'empty: { partition: 2024-01-01, expect: [] }');
    write('total.sql', 'select sum(spent) as spent from daily');
    production = await openWarehouse(openProject({ dir: box.dir }), {});
    expect(built(await runProject(production))).to.have.length(3);
  });

  after(async () => {
    await production.close();
    await dropProduction(box, db);
    await box.destroy();
  });

  const deferred = (options: RunOptions = {}) =>
    box.using((warehouse) => runProject(warehouse, { defer: true, ...options }));
  const built = ({ nodes }: RunResult) => {
    expect(nodes.filter(({ status }) => status === 'failed' || status === 'blocked')).to.deep.equal([]);
    return nodes.filter(({ status }) => status === 'built').map(({ name }) => name.slice(db.length + 1));
  };

  async function snapshot() {
    const filesIn = async (dir: string) => {
      const entries = (await production.hdfs.list(dir)).filter(
        ({ name }) => name !== 'namespaces' && !name.startsWith('lock'),
      );
      return Promise.all(
        entries.map(async ({ name, type, length, modified }) =>
          type === 'file' ? [name, length, modified] : [name, await filesIn(`${dir}/${name}`)],
        ),
      );
    };
    const tablesIn = async (name: string) =>
      records(await production.sql().query(`show table extended in ${name} like '*'`));
    return [
      await filesIn(production.namespace.root),
      await tablesIn(db),
      await tablesIn(production.namespace.store),
    ];
  }

  it('builds nothing while nothing differs', async () => {
    const result = await deferred();
    expect(result.migrations).to.deep.equal([]);
    expect(result.nodes.map((node) => node.deferred && node.rows)).to.deep.equal([6, 6, 1]);
  });

  it('takes an edit to only `from`, `to` or `keep` for a difference', async () => {
    for (const key of ['from: 2024-01-02', 'to: 2024-01-09', 'keep: 2']) {
      write('daily.sql', daily(1).replace('every: day', `every: day, ${key}`));
      expect(built(await deferred({ dryRun: true })), key).to.deep.equal(['daily', 'total']);
    }
  });

  it('builds the named periods of an edit and its readers, and neither changes production nor waits for its lock', async () => {
    write('daily.sql', daily(2));
    write('sales_out.export.yaml', `table: ${db}.sales\nto: /tmp/${db}/out\nformat: csv`);
    const range = { from: '2024-01-02', to: '2024-01-03' };
    await withLock(production, { command: 'run' }, async () => {
      const before = await snapshot();
      await box.using(async (warehouse) => {
        const nodes = [...warehouse.project.nodes.values()];
        expect((await checkProject(warehouse, { nodes, signal })).problems).to.deep.equal([]);
        expect((await testProject(warehouse, readTests(warehouse.project), signal)).ok).to.equal(true);
      });
      expect(built(await deferred({ ...range, dryRun: true }))).to.have.members([
        'daily',
        'total',
        'sales_out',
      ]);
      const result = await deferred(range);
      expect(built(result)).to.have.members(['daily', 'total', 'sales_out']);
      expect(result.nodes.find(({ kind }) => kind === 'export').partitions.built).to.have.length(3);
      expect(await snapshot()).to.deep.equal(before);
    });
    box.remove(`hql/${db}/sales_out.export.yaml`);
    expect(await box.query(`select int(spent) as spent from ${db}.total`)).to.deep.equal([
      { spent: 2 * 2 * (20 + 30) },
    ]);
  });

  it('is compared with production in the periods that both have', async () => {
    const diff = await box.using((warehouse) => diffNode(warehouse, `${db}.daily`, { signal }));
    expect(diff).to.deep.include({
      added: 0,
      removed: 0,
      changed: 4,
      key: ['id', 'dt'],
      periods: { compared: '2024-01-02..2024-01-03', onlyBefore: '2024-01-01', onlyAfter: '' },
    });
  });

  it('goes on while production publishes and sweeps the version that it began with', async () => {
    write('daily.sql', daily(1));
    write('total.sql', 'select sum(spent) + 1 as spent from daily');
    const segments = async () =>
      (await production.hdfs.list(production.path('segments'))).map(({ name }) => name);
    const first = (await segments()).filter((name) => name.includes('__daily'));
    const result = await box.using((warehouse) => {
      const node = warehouse.project.nodes.get(`${db}.total`);
      // After the run has read production's state, and before it reads its rows.
      node.prepare = async () => {
        for (let times = 0; times < 2; times++)
          await runProject(production, { select: [`${db}.daily`], force: true });
        expect((await segments()).filter((name) => first.includes(name))).to.deep.equal([]);
      };
      return runProject(warehouse, { defer: true });
    });
    expect(built(result)).to.deep.equal(['total']);
    expect(await box.query(`select int(spent) as spent from ${db}.total`)).to.deep.equal([{ spent: 121 }]);
    expect(built(await deferred({ dryRun: true }))).to.deep.equal(['total']);
  });

  it('compares production itself with its previous version', async () => {
    const diff = await diffNode(production, `${db}.daily`, { signal });
    expect(diff).to.include({ against: 'the previous version', added: 0, removed: 0, changed: 0 });
  });
});
