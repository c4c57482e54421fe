import { expect } from 'chai';
import { effectOf } from '../../src/sql/statement-effect.js';
import { checkBounds } from '../../src/migrate/locations.js';
import { readMigrations } from '../../src/migrate/migration-file.js';
import { migrationsOf } from '../../src/migrate/migrations.js';
import { ProjectWarehouse } from '../../src/project-warehouse.js';
import { labProfile } from '../../src/project/resolve-profile.js';
import { tokenize } from '../../src/sql/tokenize.js';
import { projectOf } from '../support/project.js';

const read = (files: Record<string, string | Uint8Array>) => readMigrations(projectOf(files), '/root');
const one = (text: string | Uint8Array) => read({ 'migrations/001_a.hql': text })[0]!;

describe('migration files', () => {
  it('are ordered by number, not by spelling', () => {
    const files = read({
      'migrations/10_b.hql': '',
      'migrations/9_a.sql': '',
      'migrations/20260101120000_c.hql': '',
    });
    expect(files.map(({ version }) => version)).to.deep.equal([9, 10, 20260101120000]);
  });

  it('have one checksum whatever their line ends, BOM and encoding', () => {
    const text = '-- é\ncreate database a;\ncreate table a.t (\n  id int\n);\n';
    const sums = (given: string | Uint8Array) => [
      one(given).checksum,
      ...one(given).up.map(({ checksum }) => checksum),
    ];
    for (const variant of [
      text.replaceAll('\n', '\r\n'),
      text.replaceAll('\n', '\r'),
      `\uFEFF${text}`,
      text.trimEnd(),
      Buffer.from(`\uFEFF${text}`, 'utf16le'),
    ])
      expect(sums(variant)).to.deep.equal(sums(text));
    expect(one(text.replace('int', 'bigint')).checksum).not.to.equal(one(text).checksum);
  });

  it('may gain a down section without counting as edited', () => {
    const withDown = one('create database a;\n\n-- migrate:down\ndrop database a;\n');
    expect(withDown.checksum).to.equal(one('create database a;\n').checksum);
    expect(withDown.down?.map(({ sql, line }) => [sql.text, line])).to.deep.equal([['drop database a', 4]]);
  });

  it('find no marker and no end of statement inside a string', () => {
    const { up, down } = one("create table a.t (id int) comment 'a;\n-- migrate:down\n'");
    expect([up.length, down]).to.deep.equal([1, undefined]);
  });

  const refused: [string, Record<string, string>, RegExp][] = [
    ['a name without a number', { 'migrations/tables.hql': '' }, /tables\.hql:1 .*begins with its number/],
    [
      'a number used twice',
      { 'migrations/01_a.hql': '', 'migrations/1_b.hql': '' },
      /1_b\.hql:1 .*01_a\.hql has the same number/,
    ],
    [
      'an undefined variable',
      { 'migrations/1_a.hql': "\ncreate table a.t (id int) location '${rot}/t'" },
      /1_a\.hql:2:37 .*`root`/,
    ],
    [
      'a table without its database',
      { 'migrations/1_a.hql': 'select 1;\ndrop table t' },
      /1_a\.hql:2:1 .*needs its database/,
    ],
    ['an open string', { 'migrations/1_a.hql': "select 'a" }, /never closed/],
    ['a beeline command', { 'migrations/1_a.hql': '!sh ls' }, /beeline command/],
  ];
  for (const [what, files, message] of refused)
    it(`refuse ${what}`, () => void expect(() => read(files)).to.throw(message));
});

describe('what a statement does', () => {
  const cases: [string, string, string[]][] = [
    ['set spark.x = 1', 'session', []],
    ['create or replace temporary view v as select 1', 'session', []],
    ['create database if not exists a', 'repeatable', []],
    ['create schema a', 'visible', []],
    ['CREATE EXTERNAL TABLE `A`.`T` (id int)', 'visible', ['a.t']],
    ['create table if not exists spark_catalog.a.t (id int)', 'repeatable', ['a.t']],
    ['create table if not exists a.t as select 1', 'visible', ['a.t']],
    ['create table t (id int)', 'visible', ['used.t']],
    ['drop table if exists a.t', 'repeatable', ['a.t']],
    ['alter table a.t add columns (x int)', 'visible', ['a.t']],
    ['alter table a.t add if not exists partition (y = 1)', 'repeatable', ['a.t']],
    ['alter table a.t drop partition (y = 1), partition (y = 2)', 'opaque', ['a.t']],
    ['alter table a.t rename to u', 'visible', ['a.t', 'a.u']],
    ['msck repair table a.t', 'repeatable', ['a.t']],
    ['insert into a.t values (1)', 'opaque', ['a.t']],
    ['with x as (select 1) insert overwrite table a.t select * from x', 'opaque', ['a.t']],
    ['from a.s insert into a.t select 1 insert into table a.u select 2', 'opaque', ['a.t', 'a.u']],
    ["load data inpath '/x' overwrite into table a.t", 'opaque', ['a.t']],
    ['select 1', 'repeatable', []],
    ['call something(1)', 'opaque', []],
  ];
  for (const [sql, kind, tables] of cases)
    it(`${sql}: ${kind}`, () =>
      void expect(effectOf(tokenize(sql), 'used')).to.deep.include({ kind, tables }));
});

describe("a migration's bounds", () => {
  const check = (sql: string, namespace?: string) => () => {
    const project = projectOf({ 'migrations/1_a.hql': `create database a;\n${sql}` });
    const endpoints = {
      webhdfs: ['http://unused.invalid'],
      jdbc: '',
      user: 'test',
      filesystem: 'hdfs://lab',
    };
    const warehouse = new ProjectWarehouse(project, labProfile(project, endpoints), namespace);
    const migration = migrationsOf(warehouse)[0]!;
    for (const statement of migration.up) checkBounds(warehouse, migration, statement);
  };

  for (const place of [
    "location '/data/t'",
    "location '${root}/../../t'",
    "location '${root}/\\u002e\\u002e/t'",
    "location '${root}2/t'",
    "location 'hdfs://other/farehouse/test/namespaces/dev/t'",
    "location 't'",
    'using csv options (header true, path "/data/t")',
    "using csv options ('PATH' = '/data/t')",
  ]) {
    it(`refuse ${place} in a namespace only`, () => {
      expect(check(`create table a.t (id int) ${place}`, 'dev')).to.throw(
        /1_a\.hql:2:1 .*outside the namespace dev/,
      );
      if (!place.includes('root')) expect(check(`create table a.t (id int) ${place}`)).not.to.throw();
    });
  }

  it('allow the root, and a column that is called location', () => {
    expect(
      check("create table a.t location '${root}/a/t' as select 1 where location = '/x'", 'dev'),
    ).not.to.throw();
  });

  it("keep tables away from Farehouse's own files", () => {
    for (const place of ['${root}', '${root}/engine/t', '/farehouse'])
      expect(check(`create table a.t (id int) location '${place}'`)).to.throw(/keeps for itself/);
  });

  it('let a namespace read a shared database, but not change it', () => {
    expect(check('create view a.v as select * from shared.t', 'dev')).not.to.throw();
    for (const sql of [
      'drop table shared.t',
      'use shared; insert into t values (1)',
      'drop database shared cascade',
    ])
      expect(check(sql, 'dev')).to.throw(/changes the database shared/);
  });
});
