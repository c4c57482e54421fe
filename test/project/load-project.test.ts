import { expect } from 'chai';
import { UsageError } from '../../src/errors.js';
import { model, projectOf } from '../support/project.js';

describe('loading a project', () => {
  it('puts each node after those it reads, through audits too', () => {
    const project = projectOf({
      'hql/d/a.hql': model('audits: { references: { x: e.c.x } }', 'select x from d.b'),
      'hql/d/deep/er/b.hql': 'select 1 as x;',
      'hql/e/c.hql': 'select * from elsewhere.t',
      'hql/d/README.md': 'Notes',
      'migrations/001_made.hql': 'create database if not exists made;',
    });
    expect([...project.nodes.keys()]).to.deep.equal(['d.b', 'e.c', 'd.a']);
    expect(project.parents.get('d.a')).to.deep.equal(['d.b', 'e.c']);
    expect([...project.databases]).to.have.members(['d', 'e', 'made']);
  });

  it('reads a file the same however an editor saved it', () => {
    const text = model('description: Café', "select 'é' as x");
    const windows = `\uFEFF${text.replaceAll('\n', '\r\n')}`;
    const forms = [text, windows, Buffer.from(windows, 'utf16le'), Buffer.from(windows, 'utf16le').swap16()];
    const nodes = forms.map((content) => projectOf({ 'hql/d/a.hql': content }).nodes.get('d.a'));
    for (const node of nodes)
      expect([node.description, node.definition]).to.deep.equal(['Café', nodes[0].definition]);
  });

  it("takes a table with no database to be in the folder's own, and leaves a CTE of that name alone", () => {
    const query = (orders: string, items: string): string =>
      `with orders as (select * from ${orders}) select * from orders join ${items} i, e.other`;
    const bare = projectOf({ 'hql/d/a.sql': query('orders', 'Items') }).nodes.get('d.a');
    const written = projectOf({ 'hql/d/a.hql': query('d.orders', 'd.Items') }).nodes.get('d.a');
    expect(bare.reads.map(({ table }) => table)).to.deep.equal(['d.orders', 'd.items', 'e.other']);
    expect(bare.definition).to.deep.equal(written.definition);
  });

  const mistakes = [
    [
      'an undefined variable',
      { 'farehouse.yaml': 'name: t\nvars: { limit: 1 }', 'hql/d/a.hql': '\nselect ${limt}' },
      /a\.hql:2:8 .*Did you mean `limit`/,
    ],
    [
      'a cycle',
      { 'hql/d/a.hql': 'table d.b', 'hql/d/b.hql': 'table d.a' },
      /b\.hql:1:7 .*d\.a -> d\.b -> d\.a/,
    ],
    [
      'two files for one table',
      { 'hql/d/a.hql': 'select 1', 'hql/d/x/a.hql': 'select 2' },
      /x\/a\.hql:1 .*also made by hql\/d\/a\.hql/,
    ],
    ['two statements', { 'hql/d/a.hql': 'select 1;\nselect 2' }, /a\.hql:2:1 .*one SELECT/],
    ['DDL in a model', { 'hql/d/a.hql': 'drop table d.b' }, /a\.hql:1:1 .*not `drop`/],
    ['an empty model', { 'hql/d/a.hql': '-- later' }, /a\.hql:1:1 .*has none/],
    ['an open string', { 'hql/d/a.hql': "select 'a" }, /a\.hql:1:8 .*never closed/],
    ['a dbt template', { 'hql/d/a.hql': "select * from {{ ref('b') }}" }, /a\.hql:1:15 .*no templates/],
    [
      'a table hidden in a string',
      { 'hql/d/a.hql': "select * from identifier('d.b')" },
      /a\.hql:1:15 .*db\.name/,
    ],
    [
      'a misspelled setting',
      { 'hql/d/a.hql': model('audits:\n  not_nul: [x]', 'select 1') },
      /a\.hql:3:3 .*Did you mean `not_null`/,
    ],
    [
      'a setting of the wrong type',
      { 'hql/d/a.hql': model('audits:\n  min_rows: many', 'select 1') },
      /a\.hql:3:13 .*expected number/,
    ],
    [
      'settings that are not closed',
      { 'hql/d/a.hql': '/*---\ntags: [a]\n*/ select 1' },
      /a\.hql:1:1 .*never closed/,
    ],
    [
      'settings that would be ignored',
      { 'hql/d/a.hql': '/*--- audits: {} ---*/ select 1' },
      /a\.hql:1:1 .*line of its own/,
    ],
    ['a file of no kind', { 'hql/d/a.yaml': 'a: 1' }, /a\.yaml:1 .*\.hql/],
    ['one model in two files', { 'hql/d/a.sql': 'select 1', 'hql/d/a.hql': 'select 1' }, /a\.sql:1 .*a\.hql/],
    [
      'a view that is incremental',
      { 'hql/d/a.hql': '/*---\nview: true\nincremental: true\n---*/ table b' },
      /a\.hql:2:7 .*stores no rows/,
    ],
    ['a file outside a database', { 'hql/a.hql': 'select 1' }, /hql\/a\.hql:1 .*hql\/<database>/],
    ['a name that Hive refuses', { 'hql/d/my-table.hql': 'select 1' }, /my-table\.hql:1 .*letters, digits/],
    ['a legacy encoding', { 'hql/d/a.hql': Buffer.from("select\n'é'", 'latin1') }, /a\.hql:2 .*not UTF-8/],
    [
      'a project without a name',
      { 'farehouse.yaml': 'vars: {}' },
      /farehouse\.yaml:1:1 .*`name` is required/,
    ],
    ['broken YAML', { 'farehouse.yaml': 'name: a\nname: b' }, /farehouse\.yaml:2:1 .*unique/],
    [
      'mistakes in two files',
      { 'hql/d/a.hql': 'select ${x}', 'hql/d/b.hql': 'select ${y}' },
      /a\.hql:1:8[^]*b\.hql:1:8/,
    ],
  ];
  for (const [name, files, message] of mistakes) {
    it(`refuses ${name}, at its line`, () => expect(() => projectOf(files)).to.throw(UsageError, message));
  }
});
