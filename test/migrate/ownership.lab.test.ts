import { expect } from 'chai';
import { openWarehouse } from '../../src/library/open-warehouse.js';
import { migrate } from '../../src/migrate/migrate.js';
import {
  databasesCreatedByMigrations,
  inspectMigratedTable,
  isMigrated,
} from '../../src/migrate/migrations.js';
import { openProject } from '../../src/run/open-project.js';
import { runProject } from '../../src/run/run-project.js';
import { Sandbox } from '../support/sandbox.js';

const SECRET = 'correct-horse-battery';
const FIRST = `create database if not exists mine;
create function mine.loud as 'org.apache.hadoop.hive.ql.udf.generic.GenericUDFUpper';
create external table mine.log (word string) partitioned by (dt string) stored as textfile location '\${root}/mine/log';
insert into mine.log partition (dt = 'old') values ('gone');
alter table mine.log drop partition (dt = 'old');
insert into mine.log partition (dt = 'mon') values ('\${env:TEST_WORD}');
`;
const SECOND = `create database if not exists theirs;
create table if not exists theirs.t (id int);
-- migrate:down
drop table if exists theirs.t;
drop database theirs cascade;
`;

describe('what migrations make, and what they only find', () => {
  let sandbox: Sandbox;
  const signal = () => new AbortController().signal;
  async function using(work) {
    const warehouse = await openWarehouse(openProject({ dir: sandbox.dir }), {
      namespace: sandbox.namespace,
    });
    return work(warehouse).finally(() => warehouse.close());
  }
  const run = async () => {
    const { nodes } = await using((warehouse) => runProject(warehouse));
    return Object.fromEntries(nodes.map((node) => [node.name, node]));
  };

  before(async () => {
    sandbox = new Sandbox({
      'migrations/1_mine.hql': FIRST,
      'migrations/2_theirs.hql': SECOND,
      'hql/shop/word.hql': "select mine.loud('a') as word",
    });
    await sandbox.query('create database theirs');
    await sandbox.query('create table theirs.t using parquet as select 7 as id');
  });
  after(async () => {
    await sandbox.query('drop database if exists theirs cascade');
    await sandbox.destroy();
  });

  it('reads the environment only to send a statement, and keeps its value out of the ledger and a dry run', async () => {
    const env = { TEST_WORD: SECRET };
    const dry = await sandbox.start(['migrate', '--dry-run'], { env }).done;
    expect(dry.stdout).to.include('{env:TEST_WORD}').and.not.include(SECRET);
    const applied = await sandbox.start(['migrate'], { env }).done;
    expect(applied.code, applied.stderr).to.equal(0);
    expect(applied.stderr).to.match(/2_theirs\.hql:2:1 .*theirs\.t already exists/);
    expect(await sandbox.query('select word from mine.log')).to.deep.equal([{ word: SECRET }]);
    const warehouse = await sandbox.warehouse();
    expect(String(await warehouse.hdfs.read(warehouse.path('ledger.json')))).not.to.include(SECRET);
  });

  it("neither adopts a stranger's table or database, nor drops them on the way down", async () => {
    const warehouse = await sandbox.warehouse();
    expect([...(await databasesCreatedByMigrations(warehouse, signal()))]).to.deep.equal(['mine']);
    expect(await isMigrated(warehouse, 'theirs.t', signal())).to.equal(false);
    const notices: string[] = [];
    await migrate(warehouse, 'down', { onProgress: (text) => notices.push(text) });
    expect(notices.filter((text) => text.includes('is skipped'))).to.have.length(2);
    expect(await sandbox.query('select id from theirs.t')).to.deep.equal([{ id: 7 }]);
    sandbox.remove('migrations/2_theirs.hql');
  });

  it('reports a folder that is no partition, but not that of a dropped one', async () => {
    const warehouse = await sandbox.warehouse();
    const inspect = () => inspectMigratedTable(warehouse, 'mine.log', signal());
    expect((await inspect()).stamp).to.be.a('string');
    await warehouse.hdfs.write(`${warehouse.namespace.root}/mine/log/dt=tue/a`, 'late\n');
    const { stamp, warning } = await inspect();
    expect(stamp).to.equal(undefined);
    expect(warning).to.include('1 folder (dt=tue)').and.include('msck repair table mine.log');
    await sandbox.query("alter table mine.log add partition (dt = 'tue')");
    expect((await inspect()).stamp).to.be.a('string');
  });

  it("lets a model call a migration's function, and follows a node through a migration's view", async () => {
    await run();
    sandbox.write({
      'migrations/3_view.hql': 'use shop;\ncreate view mine.words as select word from word;',
      'hql/shop/echo.hql': 'select word from mine.words',
    });
    await run();
    expect(await sandbox.query('select * from shop.echo')).to.deep.equal([{ word: 'A' }]);
    expect((await run())['shop.echo'].status).to.equal('unchanged');
    sandbox.write({ 'hql/shop/word.hql': "select mine.loud('b') as word" });
    await run();
    expect(await sandbox.query('select * from shop.echo')).to.deep.equal([{ word: 'B' }]);
  });
});
