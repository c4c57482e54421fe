import { chmodSync, readFileSync } from 'node:fs';
import { expect } from 'chai';
import { packageFile } from '../../../src/package-file.js';
import { farehouse, start } from '../../support/cli.js';
import { Owner } from '../../support/owner.js';
import { dropProduction } from '../../support/production.js';
import { model } from '../../support/project.js';
import { Sandbox } from '../../support/sandbox.js';

const daily = (factor: number) =>
  model(
    `partition: { by: dt, every: day }\naudits: { unique: [id] }`,
    `select id, n * ${factor} as n from events where dt = \${dt}`,
  );

describe('every command, over externals and exports', function () {
  this.timeout(0);
  const box = new Sandbox();
  const owner = new Owner(box);
  const db = `p${box.namespace}`;
  const write = (name: string, text: string) => box.write({ [`hql/${db}/${name}`]: text });
  const events = (keys = '', audit = 'n') =>
    `location: ${owner.root}/events\nformat: json\ncolumns: { id: int, n: bigint }\npartition: { by: dt, every: day${keys} }\naudits: { not_null: [${audit}] }\n`;
  const CALLS = "partition: { by: dt, every: day, path: 'day=%Y-%m-%d' }\n";
  const sql = (text: string) => box.using((warehouse) => warehouse.sql().query(text));

  /** In production. */
  const cli = (...args: string[]) => farehouse(args, { cwd: box.dir });
  const json = async (code: number, ...args: string[]) => {
    const finished = await cli('--json', ...args);
    expect(finished.code, finished.stderr + finished.stdout).to.equal(code);
    return JSON.parse(finished.stdout);
  };
  const byName = ({ nodes }) => Object.fromEntries(nodes.map((node) => [node.name.split('.')[1], node]));
  const having = (status: string, result) =>
    Object.keys(byName(result)).filter((name) => byName(result)[name].status === status);
  const exported = async (folder: string) => {
    const hdfs = await owner.hdfs();
    const files = (await hdfs.list(folder)).filter(({ name }) => !name.startsWith('_'));
    return (await Promise.all(files.map(({ name }) => hdfs.read(`${folder}/${name}`)))).join('');
  };
  const local = () => readFileSync(box.path('out/daily.csv'), 'utf8').trim().split('\r\n').sort();

  before(async () => {
    box.write({
      'farehouse.yaml': `name: ${db}\nspark: { spark.sql.shuffle.partitions: 1 }\nschedules: { nightly: { cron: '0 2 * * *', report: true } }`,
    });
    write('events.external.yaml', events());
    write(
      'shops.external.yaml',
      `location: ${owner.root}/shops\nformat: csv\ncolumns: { id: int, size: double }\n`,
    );
    write('calls.external.yaml', CALLS);
    write('daily.sql', daily(1));
    write('busy.sql', 'select sum(minutes) as minutes, (select max(size) from shops) as size from calls');
    write(
      'daily.test.yaml',
      'copies: { partition: 2024-01-01, given: { events: [{ id: 1, n: 5, dt: 2024-01-01 }] }, expect: [{ n: 5 }] }',
    );
    write(
      'busy.test.yaml',
      'adds: { given: { calls: [{ minutes: 1 }, { minutes: 2 }], shops: [{ size: 4 }] }, expect: [{ minutes: 3, size: 4 }] }',
    );
    write('daily_out.export.yaml', `table: ${db}.daily\nto: ${owner.root}/out/daily\nformat: csv\n`);
    write('daily_file.export.yaml', `table: ${db}.daily\nfile: out/daily.csv\nformat: csv\n`);
    write('calls_out.export.yaml', `table: ${db}.calls\nto: ${owner.root}/out/calls\nformat: json\n`);
    write('shops_out.export.yaml', `table: ${db}.shops\nto: ${owner.root}/out/shops\nformat: parquet\n`);
    await owner.write({
      'events/dt=2024-01-01/a.json': '{"id": 1, "n": 10}\n',
      'events/dt=2024-01-02/a.json': '{"id": 1, "n": 20}\n',
      'shops/a.csv': `id,size\n${Array.from({ length: 300 }, (_, id) => `${id},${2 * id + 1}\n`).join('')}`,
    });
    await sql(`create database ${db}`);
    await sql(`create table ${db}.calls (minutes int) partitioned by (day string) stored as parquet`);
    for (const day of [1, 2])
      await sql(`insert into ${db}.calls partition (day = '2024-01-0${day}') values (${day})`);
  });
  after(async () => {
    await owner.remove();
    await dropProduction(box, db);
    await box.destroy();
  });

  it('check and test need nothing built, and check finds the mistakes in their files', async () => {
    expect(await json(0, 'check')).to.deep.include({ problems: [], skipped: [], checked: 9 });
    expect((await json(0, 'test')).tests).to.have.length(2);

    const wrong = {
      'events.external.yaml': events('', 'nn'),
      'w_catalog.external.yaml': 'audits: { min_rows: 1 }\n',
      'w_folder.external.yaml': `format: csv\nlocation: ${owner.root}/nowhere\ncolumns: { a: int }\n`,
      'w_table.export.yaml': `format: csv\ntable: ${db}.dayly\nto: ${owner.root}/out/w\n`,
      'w_taken.export.yaml': `format: csv\ntable: ${db}.daily\nto: ${owner.root}/shops/x\n`,
      'w_reader.sql': 'select minuts from calls',
    };
    for (const [name, text] of Object.entries(wrong)) write(name, text);
    const { problems } = await json(1, 'check');
    const planned = await json(1, 'run', '--dry-run');
    for (const name of Object.keys(wrong)) box.remove(`hql/${db}/${name}`);
    write('events.external.yaml', events());
    expect(
      problems.map(({ node, line }) => `${node.split('.')[1]}:${line}`),
      JSON.stringify(problems),
    ).to.deep.equal(['events:5', 'w_reader:1', 'w_table:2', 'w_taken:3']);
    // What others have yet to make is no mistake in a file.
    expect(having('failed', planned)).to.have.members(['w_catalog', 'w_folder', 'w_taken']);
    expect(byName(planned).w_folder.message).to.match(/^would fail: .*:2:.*There is no folder/);
  });

  it('a dry run writes nothing, a schedule builds all, and status, history and types know of it', async () => {
    const before = await owner.snapshot();
    const planned = await json(0, 'run', '--dry-run');
    expect(having('built', planned)).to.have.length(9);
    expect(await owner.snapshot()).to.deep.equal(before);

    await json(0, 'schedule', '--again', 'nightly');
    expect(await exported(`${owner.root}/out/calls/dt=2024-01-02`)).to.equal(
      '{"minutes":2,"day":"2024-01-02"}\n',
    );
    expect(readFileSync(box.path('report.html'), 'utf8')).to.include(`${db}.daily_out`);
    const status = await json(0, 'status');
    expect(having('fresh', status)).to.have.length(9);
    expect(byName(status).daily_out).to.include({ path: `${owner.root}/out/daily`, rows: 2 });
    expect(byName(await json(0, 'history', 'last')).daily_out.partitions.built).to.have.length(2);
    expect((await json(0, 'types')).tables).to.have.members(
      ['busy', 'calls', 'daily', 'events', 'shops'].map((name) => `${db}.${name}`),
    );
  });

  it('a deferred run reads them in production, exports for itself alone, and can be compared', async () => {
    const before = [await owner.snapshot(), local()];
    expect(having('built', await box.json('run', '--defer'))).to.deep.equal([]);
    write('daily.sql', daily(2));
    const result = await box.json('run', '--defer');
    expect(having('built', result)).to.have.members(['daily', 'daily_out', 'daily_file']);
    expect(await exported(`${byName(result).daily_out.path}/dt=2024-01-02`)).to.equal('id,n\r\n1,40\r\n');
    for (const name of ['daily', 'daily_out'])
      expect(await box.json('diff', `${db}.${name}`)).to.include({ table: `${db}.daily`, changed: 2 });
    write('daily.sql', daily(1));

    write('events.external.yaml', events(', from: 2024-01-02'));
    write('calls.external.yaml', CALLS.replace(' }', ', to: 2024-01-01 }'));
    expect(having('built', await box.json('run', '--defer'))).to.have.length(7);
    expect((await box.json('diff', `${db}.events`)).periods).to.include({
      compared: '2024-01-02',
      onlyBefore: '2024-01-01',
    });
    expect((await box.json('diff', `${db}.calls`)).periods).to.include({
      compared: '2024-01-01',
      onlyBefore: '2024-01-02',
    });
    write('events.external.yaml', events());
    write('calls.external.yaml', CALLS);
    expect([await owner.snapshot(), local()]).to.deep.equal(before);
  });

  it("the manual's CI script prints what would change, fails for an audit, and leaves nothing behind", async () => {
    const script = /## In continuous integration[^]*?```sh\n([^]*?)```/.exec(
      readFileSync(packageFile('docs/changing.md'), 'utf8'),
    )![1]!;
    const { profile, hdfs } = await box.warehouse();
    const { webhdfs, jdbc, livy, user, root } = profile;
    const settings = readFileSync(box.path('farehouse.yaml'), 'utf8');
    box.write({
      'farehouse.yaml': `${settings}\nprofiles: ${JSON.stringify({ production: { webhdfs, jdbc, livy, user, root } })}`,
      'bin/farehouse': `#!/bin/sh\nexec '${process.execPath}' '${packageFile('dist/src/cli/main.js')}' "$@"\n`,
    });
    chmodSync(box.path('bin/farehouse'), 0o755);
    const number = String(process.pid);
    const env = { PATH: `${box.path('bin')}:${process.env.PATH}`, PULL_REQUEST_NUMBER: number };
    const runScript = async () => {
      const finished = await start('sh', ['-c', script], { cwd: box.dir, env }).done;
      expect(await hdfs.stat(`${root}/namespaces/pr_${number}`)).to.equal(undefined);
      expect((await sql(`show databases like 'pr_${number}_*'`)).rows).to.deep.equal([]);
      return finished;
    };

    write('daily.sql', daily(1).replace('n * 1', 'if(n = 20, 0, n)'));
    write('fresh.sql', 'select count(*) as n from daily');
    const sound = await runScript();
    write('fresh.sql', model('audits: { min_rows: 5 }', 'select count(*) as n from daily'));
    write('daily.sql', daily(1));
    const failing = await runScript();
    box.remove(`hql/${db}/fresh.sql`);
    box.write({ 'farehouse.yaml': settings });

    expect(sound.code, sound.stderr).to.equal(0);
    expect(sound.stdout).to.include(`${db}.daily, against production: 0 rows added, 0 removed, 1 changed.`);
    expect([failing.code, failing.stderr.includes('min_rows')], failing.stderr).to.deep.equal([1, true]);
  });

  it('a rollback takes the exports along, and says what to do for an export or an external', async () => {
    write('daily.sql', daily(3));
    await json(0, 'run');
    expect(local()).to.deep.equal(['1,30,2024-01-01', '1,60,2024-01-02', 'id,n,dt']);
    const { exports, stale } = await json(0, 'rollback', `${db}.daily`);
    expect([exports.map(({ status }) => status), stale]).to.deep.equal([['built', 'built'], []]);
    expect(local()).to.deep.equal(['1,10,2024-01-01', '1,20,2024-01-02', 'id,n,dt']);
    expect(await exported(`${owner.root}/out/daily/dt=2024-01-02`)).to.equal('id,n\r\n1,20\r\n');
    expect(having('built', await json(0, 'history', 'last'))).to.have.members([
      'daily',
      'daily_out',
      'daily_file',
    ]);
    expect(having('built', await json(0, 'run'))).to.deep.equal([]);

    const advice = async (name: string) => (await cli('rollback', `${db}.${name}`)).stderr;
    expect(await advice('daily_out')).to.include(`\`farehouse rollback ${db}.daily\` takes both back`);
    expect(await advice('shops_out')).to.include('keeps no earlier rows');
    expect(await advice('events')).to.include(`roll back what reads it: ${db}.daily.`);
  });

  it('diff does not call an external unchanged whose earlier rows are gone', async () => {
    await owner.write({ 'events/dt=2024-01-02/a.json': '{"id": 1, "n": 21}\n' });
    await json(0, 'run');
    const { code, stderr } = await cli('diff', `${db}.events`);
    expect(code).to.equal(1);
    expect(stderr).to.include('keeps no copy');
  });

  it('an ml node reads an external, and its tables can be exported', async () => {
    write(
      'fit.ml.yaml',
      `table: ${db}.shops\nalgorithm: linear\nlabel: size\nkey: [id]\nfeatures: { numeric: [id] }\n`,
    );
    write('fit_out.export.yaml', `table: ${db}.fit_metrics\nto: ${owner.root}/out/fit\nformat: csv\n`);
    expect(having('built', await json(0, 'run'))).to.have.members(['fit', 'fit_out']);
    const { rows } = await sql(`select max(abs(prediction - (2 * id + 1))) from ${db}.fit_predictions`);
    expect(rows[0]![0]).to.be.below(0.5);
    expect(await exported(`${owner.root}/out/fit`)).to.include('rmse');
    for (const name of ['fit.ml.yaml', 'fit_out.export.yaml']) box.remove(`hql/${db}/${name}`);
  });

  it("after the state is lost, repair and a run take the exports up again, and drop leaves others' data", async () => {
    const hdfs = await owner.hdfs();
    const { profile } = await box.warehouse();
    const theirs = () =>
      Promise.all(['events', 'shops'].map((name) => owner.snapshot(`${owner.root}/${name}`)));
    const before = await theirs();
    for (const { name } of await hdfs.list(`${profile.root}/engine`))
      if (name.startsWith('state')) await hdfs.remove(`${profile.root}/engine/${name}`);
    expect((await json(0, 'repair')).state).to.equal('empty');
    expect(having('built', await json(0, 'run'))).to.have.length(9);
    expect(local()).to.deep.equal(['1,30,2024-01-01', '1,63,2024-01-02', 'id,n,dt']);

    for (const name of [
      'busy.sql',
      'busy.test.yaml',
      'shops.external.yaml',
      'calls.external.yaml',
      'shops_out.export.yaml',
      'calls_out.export.yaml',
    ])
      box.remove(`hql/${db}/${name}`);
    for (const name of ['busy', 'shops_out', 'calls_out', 'shops', 'calls'])
      await json(0, 'drop', `${db}.${name}`);
    expect((await json(0, 'status')).removed).to.deep.equal([]);
    expect(await theirs()).to.deep.equal(before);
    expect((await sql(`select count(*) from ${db}.calls`)).rows).to.deep.equal([[2n]]);
    expect((await sql(`select count(*) from parquet.\`${owner.root}/out/shops\``)).rows).to.deep.equal([
      [300n],
    ]);
  });
});
