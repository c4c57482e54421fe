import { expect } from 'chai';
import { UsageError } from '../../../src/errors.js';
import { packageFile } from '../../../src/package-file.js';
import type { Project } from '../../../src/project/project.js';
import { loadReports } from '../../../src/tools/report/load-reports.js';
import { openProject } from '../../../src/run/open-project.js';
import { projectOf } from '../../support/project.js';

const load = (yaml: string) =>
  loadReports(projectOf({ 'hql/shop/orders.hql': 'select 1 as id', 'hql/shop/report.yaml': yaml }));

describe('report.yaml', () => {
  const mistakes: [string, string, RegExp][] = [
    ['an unknown kind of block', 'blocks:\n  - tabel: Orders', /report.yaml:2.*Did you mean `table`/],
    ['an unknown key', 'blocks:\n  - table: T\n    form: shop.orders', /report.yaml:3.*Unknown key `form`/],
    ['a block without rows', 'blocks:\n  - table: T', /report.yaml:2.*needs rows/],
    ['a placeholder without rows', 'blocks:\n  - text: Some {id}', /report.yaml:2.*needs rows/],
    ['two ways to get rows', 'blocks:\n  - { table: T, from: shop.orders, sql: select 1 }', /not both/],
    ['a table without its database', 'blocks:\n  - { table: T, from: orders }', /`shop.orders`/],
    ['a misspelt query', 'queries: { best: select 1 }\nblocks: [{ table: T, from: bst }]', /mean `best`/],
    ['a statement that writes', 'blocks:\n  - { table: T, sql: drop table shop.orders }', /one SELECT/],
    ['a second statement', 'blocks:\n  - { table: T, sql: "select 1; select 2" }', /one SELECT/],
    [
      'an undefined variable',
      'blocks:\n  - table: T\n    sql: |\n      select 1,\n        ${nope}',
      /report.yaml:5.*nope/,
    ],
    ['a chart without an axis', 'blocks:\n  - { chart: T, from: shop.orders, x: id }', /needs `y`/],
    ['a bad number format', 'columns:\n  id: { format: dollars }', /report.yaml:2.*number format/],
    ['a model that is no ml node', 'blocks:\n  - { models: T, nodes: [shop.orders] }', /no ml node/],
    ['a profile of what is no source', 'profiles: { shop.orders: shop.orders }', /no source node/],
    [
      'totals without a quantity',
      'blocks:\n  - { picker: T, from: shop.orders, choose: [id], totals: { a: id } }',
      /needs a `quantity`/,
    ],
  ];
  for (const [name, yaml, message] of mistakes) {
    it(`refuses ${name}`, () => {
      expect(() => load(yaml)).to.throw(UsageError, message);
    });
  }

  it('may be empty', () => {
    expect(load('')).to.have.nested.property('[0].blocks').that.is.empty;
  });

  it('orders the parts by `order`, then by name', () => {
    const files = { 'hql/a/report.yaml': '', 'hql/b/report.yaml': '', 'hql/c/report.yaml': 'order: 1' };
    expect(loadReports(projectOf(files)).map(({ database }) => database)).to.deep.equal(['c', 'a', 'b']);
  });

  describe('of the flight warehouse', () => {
    let project: Project;
    let shown: string[];
    before(() => {
      project = openProject({ dir: packageFile() });
      const blocks = loadReports(project).flatMap(({ summary, blocks }) => [...summary, ...blocks]);
      shown = blocks.flatMap(({ settings, query }) =>
        settings.kind === 'models' ? settings.nodes : (query?.tables ?? []),
      );
    });

    it('reads only tables that the project makes', () => {
      expect([...project.publishers.keys()]).to.include.members(shown);
    });

    it('shows every fare_by table, ANOVA and baseline model', () => {
      const wanted = [...project.nodes.values()].filter(
        ({ name, kind, tags }) =>
          name.includes('.fare_by_') || kind === 'anova' || (kind === 'ml' && tags.includes('baseline')),
      );
      expect(shown).to.include.members(wanted.map(({ name }) => name));
    });
  });
});
