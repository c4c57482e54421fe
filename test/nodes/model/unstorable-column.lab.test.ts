import { expect } from 'chai';
import { runProject } from '../../../src/run/run-project.js';
import { Sandbox } from '../../support/sandbox.js';

describe('a column that no table can hold', () => {
  const cases: Record<string, [sql: string, message: RegExp]> = {
    untyped: ["select 'a' as code,\n  null as reason", /:2:3 .*`reason`.*cast\(null as string\)/],
    inner: [
      'with t as (select array(null) as xs, 1 as a)\nselect * from t',
      /:1:34 .*`xs` has the type array<void>/,
    ],
    unnamed: ['select id,\n  pow(id, 2) from range(2)', /:2:3 .*comma.*alias/],
    twice: ['select id,\n  id + 1 as ID from range(2)', /:2:3 .*Two columns are named `ID`/],
  };
  let sandbox: Sandbox;
  let nodes;
  before(async () => {
    const files = Object.entries(cases).map(([name, [sql]]) => [`hql/d/${name}.hql`, sql]);
    sandbox = new Sandbox({
      ...Object.fromEntries(files),
      'hql/d/counted.hql': 'select count(*) from range(2)',
    });
    ({ nodes } = await runProject(await sandbox.warehouse()));
  });
  after(() => sandbox.destroy());

  for (const [model, [, message]] of Object.entries(cases)) {
    it(`is refused at its place, with the cure: ${model}`, () =>
      expect(nodes.find(({ name }) => name === `d.${model}`).message).to.match(message));
  }

  it('is not one that merely has no alias', async () =>
    expect(Object.keys((await sandbox.query('select * from d.counted'))[0])).to.deep.equal(['count(1)']));
});
