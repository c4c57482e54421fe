import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { migrate, migrationStatus, type MigrateOptions } from '../../src/migrate/migrate.js';
import { repairLedger } from '../../src/migrate/repair-ledger.js';
import { openWarehouse } from '../../src/library/open-warehouse.js';
import type { ProjectWarehouse } from '../../src/project-warehouse.js';
import { openProject } from '../../src/run/open-project.js';
import { runProject } from '../../src/run/run-project.js';
import { failureOf } from '../support/failure.js';
import { Sandbox } from '../support/sandbox.js';

const FIRST = 'migrations/001_rates.hql';
const first = (third: string) => `create database ref;
use ref;
create external table rates (rate int) partitioned by (year int) stored as textfile location '\${root}/ref/rates';
insert into rates partition (year = 2024) values (1);
${third};
`;
const GOOD = first("alter table rates add partition (year = 2025) location '${root}/elsewhere'");

describe('migrations', () => {
  let sandbox: Sandbox;
  before(
    () =>
      void (sandbox = new Sandbox({
        [FIRST]: first('alter table rates add partition (yeer = 2025)'),
        'hql/shop/total.hql': 'select int(sum(rate)) as total from ref.rates',
      })),
  );
  after(() => sandbox.destroy());

  /** With the project as it is now. */
  async function using<T>(work: (warehouse: ProjectWarehouse) => Promise<T>): Promise<T> {
    const warehouse = await openWarehouse(openProject({ dir: sandbox.dir }), {
      namespace: sandbox.namespace,
    });
    return work(warehouse).finally(() => warehouse.close());
  }
  const move = async (direction: 'up' | 'down', options?: MigrateOptions) =>
    (await using((warehouse) => migrate(warehouse, direction, options))).map(({ file }) => file);
  const statuses = async () => (await using(migrationStatus)).map(({ status }) => status);
  const refusal = async () => (await failureOf(move('up'))).message;
  const tables = async () => (await sandbox.query('show tables in ref')).map(({ tableName }) => tableName);

  it('shows in a dry run what would be sent, and writes nothing', async () => {
    const { code, stdout } = await sandbox.cli('migrate', '--dry-run');
    expect(code).to.equal(0);
    expect(stdout)
      .to.include(`create database ${sandbox.namespace}_ref;`)
      .and.include(`/${sandbox.namespace}/ref/rates'`);
    const { hdfs, namespace } = await sandbox.warehouse();
    expect(await hdfs.stat(namespace.root)).to.equal(undefined);
  });

  it('resumes a fixed file at the statement that failed, with its `use` in force', async () => {
    const failed = await sandbox.cli('migrate');
    expect(failed.code).to.equal(1);
    expect(failed.stderr).to.match(/001_rates\.hql:5:\d+ .*yeer[^]*resumes at statement 5/);
    const status = await sandbox.cli('migrate', 'status');
    expect(status.code).to.equal(1);
    expect(status.stdout).to.match(/^failed .* 4 of 5/);

    sandbox.write({ [FIRST]: GOOD.replace('values (1)', 'values (2)') });
    expect(await refusal()).to.include(`${FIRST} was edited at statement 4`);
    sandbox.write({ [FIRST]: GOOD });
    expect(await move('up')).to.deep.equal([FIRST]);
    expect(await sandbox.query('select * from ref.rates')).to.deep.equal([{ rate: 1, year: 2024 }]);
    expect(await move('up')).to.deep.equal([]);
  });

  it('refuses an edited, missing or out-of-order file by name, but not a file saved on Windows', async () => {
    sandbox.write({ [FIRST]: `\uFEFF${GOOD.replaceAll('\n', '\r\n')}` });
    expect(await statuses()).to.deep.equal(['applied']);
    sandbox.write({ 'migrations/000_early.hql': 'select 1' });
    expect(await refusal()).to.include('000_early.hql is out of order');
    sandbox.remove('migrations');
    expect(await refusal()).to.include(`${FIRST} has run here, but the file is missing`);
    sandbox.write({ [FIRST]: `-- Rates.\n${GOOD}` });
    expect((await failureOf(using((warehouse) => runProject(warehouse)))).message).to.include(
      `${FIRST} was edited`,
    );
  });

  it('accepts an edit, and follows a renumbered file, when told to repair', async () => {
    await using((warehouse) => repairLedger(warehouse, { dryRun: true }));
    expect(await statuses()).to.deep.equal(['edited']);
    expect((await sandbox.json('migrate', 'repair')).changes).to.have.length(1);
    sandbox.remove(FIRST);
    sandbox.write({ 'migrations/002_rates.hql': `-- Rates.\n${GOOD}` });
    await using(repairLedger);
    expect(await statuses()).to.deep.equal(['applied']);
  });

  it('rebuilds a model when, and only when, the table that it reads has changed', async () => {
    const run = async () => [
      (await using((warehouse) => runProject(warehouse))).nodes[0]?.status,
      (await sandbox.query('select total from shop.total'))[0]?.total,
    ];
    const { hdfs, namespace } = await sandbox.warehouse();
    expect(await run()).to.deep.equal(['built', 1]);
    await hdfs.write(`${namespace.root}/elsewhere/a`, '10\n');
    await hdfs.write(`${namespace.root}/ref/rates/year=2026/a`, '100\n');
    expect(await run()).to.deep.equal(['built', 11]);
    await sandbox.query('alter table ref.rates add partition (year = 2026)');
    expect(await run()).to.deep.equal(['built', 111]);
    sandbox.write({ 'migrations/003_note.hql': 'alter table ref.rates add columns (note string)' });
    expect(await run()).to.deep.equal(['built', 111]);
    expect(await run()).to.deep.equal(['unchanged', 111]);
  });

  it('writes a new file, leaves it alone while it is empty, and takes it up, down and up again', async () => {
    const { file } = await sandbox.json('migrate', 'new', 'Add', 'regions!');
    expect(file).to.equal('migrations/004_add_regions.hql');
    expect(await move('up')).to.deep.equal([]);
    const up =
      "create table ref.regions using parquet location '${root}/ref/regions' as select 'north' as name;\n";
    sandbox.write({
      [file]: `${readFileSync(sandbox.path(file), 'utf8').replace('\n', `\n${up}`)}drop table ref.regions;`,
    });
    await move('up');
    expect((await failureOf(move('down', { to: 0 }))).message).to.include('002_rates.hql has no way back');
    expect(await tables()).to.deep.equal(['rates', 'regions']);
    expect(await sandbox.cli('migrate', 'down')).to.include({ code: 0, stdout: `reverted  ${file}\n` });
    expect(await tables()).to.deep.equal(['rates']);
    await move('up');
    expect(await sandbox.query('select * from ref.regions')).to.deep.equal([{ name: 'north' }]);
  });

  it('never takes a lost ledger for a new warehouse, and gets it back', async () => {
    const warehouse = await sandbox.warehouse();
    const [ledger, copy] = [warehouse.path('ledger.json'), warehouse.path('ledger.backup.json')];
    await warehouse.hdfs.remove(ledger);
    expect(await refusal()).to.match(/ledger\.json is missing.*farehouse migrate repair/);
    await using(repairLedger);
    expect(await statuses()).to.deep.equal(['applied', 'applied', 'applied']);

    for (const path of [ledger, copy])
      await warehouse.hdfs.write(path, '{"format":1,"migr', { overwrite: true });
    expect(await refusal()).to.include('is damaged');
    expect((await failureOf(using(repairLedger))).message).to.include('--baseline');
    await using((current) => repairLedger(current, { baseline: 4 }));
    expect(await move('up')).to.deep.equal([]);
    expect(await sandbox.query('select rate from ref.rates where year = 2024')).to.have.length(1);
  });
});
