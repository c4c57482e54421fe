import { expect } from 'chai';
import { projectDestination } from '../../../src/tools/beeline/project-destination.js';
import { SessionVariables } from '../../../src/tools/beeline/session-variables.js';
import { createNamespace } from '../../../src/warehouse/namespace.js';
import { projectOf } from '../../support/project.js';

describe("the project's connection, in a namespace", () => {
  const project = projectOf({
    'farehouse.yaml': 'name: t\nvars: { n: 3 }',
    'hql/shop/a.hql': 'select 1 as a',
  });
  const namespace = createNamespace('dev', '/p', project.databases);
  const { rewrite } = projectDestination({ project, namespace, connectOptions: () => ({ url: '' }) }).project;
  const session = () => new SessionVariables({ db: 'shop', table: '${db}.a', key: 'k', loop: '${loop}' });

  for (const [sql, sent] of [
    ['use ${db}', 'use dev_shop'],
    ['select * from ${hivevar:db}.a', 'select * from dev_shop.a'],
    ['select * from `${db}`.a', 'select * from `dev_shop`.a'],
    ['drop table ${table}', 'drop table dev_shop.a'],
    ["select '${key}', ${loop} from shop.a", "select '${key}', ${loop} from dev_shop.a"],
    ['select /*+ coalesce(${n}) */ ${n}', 'select /*+ coalesce(3) */ 3'],
  ]) {
    it(`sends ${sql} as ${sent}`, () =>
      expect(rewrite(sql, session())).to.deep.equal({ sql: sent, warnings: [] }));
  }

  it('follows a variable that a script sets', () => {
    const variables = session();
    variables.ran('set hivevar:other = ${db}');
    variables.ran('set hivevar:db=elsewhere');
    expect(rewrite('use ${other}', variables).sql).to.equal('use dev_shop');
    expect(rewrite('use ${db}', variables).sql).to.equal('use ${db}');
  });

  it('warns of a name that only the server knows', () => {
    expect(rewrite('table ${env:DB}.a', session()).warnings.join()).to.include('outside the namespace dev');
  });
});
