import { expect } from 'chai';
import { projectOf } from '../support/project.js';

describe("a node that reads a migration's view", () => {
  const parentsAfter = (migrations: Record<string, string>) => {
    const files = Object.entries(migrations).map(([name, text]) => [`migrations/${name}.hql`, text]);
    const models = { 'hql/d/a.hql': 'table d.v', 'hql/d/x.hql': 'select 1', 'hql/d/y.hql': 'select 2' };
    return projectOf({ ...models, ...Object.fromEntries(files) }).parents.get('d.a');
  };

  for (const [name, migrations, parents] of [
    [
      'through another view',
      { '1_a': 'use d; create view w as table x; create view v as select * from w, e.t' },
      ['d.x'],
    ],
    [
      'as last defined',
      { '9_a': 'create view d.v as table d.x', '10_b': 'alter view d.v as table d.y' },
      ['d.y'],
    ],
    ['under a new name', { '1_a': 'create view d.w as table d.x; alter view d.w rename to d.v' }, ['d.x']],
    [
      'whatever the way down',
      { '1_a': 'create view d.v as table d.x;\n-- migrate:down\ndrop view d.v' },
      ['d.x'],
    ],
    [
      'unless it is dropped',
      { '1_a': 'create view d.v as table d.x; drop view d.v; create table d.v as table d.y' },
      [],
    ],
  ] as [string, Record<string, string>, string[]][]) {
    it(`depends on the nodes behind it, ${name}`, () =>
      expect(parentsAfter(migrations)).to.deep.equal(parents));
  }
});

describe('a migration with a doubled quote', () => {
  it('gets one warning, at the first', () => {
    const { warnings } = projectOf({ 'migrations/1_a.hql': "select 1;\nselect 'D''Arcy', 'it''s'" });
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.match(/^migrations\/1_a\.hql:2:10 .*write \\'/);
  });
});
