import { expect } from 'chai';
import { model, projectOf } from '../../support/project.js';

describe('an incremental model', () => {
  const open = (sql) => projectOf({ 'hql/d/m.hql': model('incremental: true', sql) });

  for (const sql of [
    'select a + 1 as count, greatest(a, b) as most, a is distinct from b as differs from d.s where a > 0',
    'with x as (select * from d.s), y as (select * from (select * from x) z) select * from y lateral view explode(xs) e as item',
    'select aggregate(xs, 0, (sum, x) -> sum + x) as total, array_max(xs) as top from d.s',
  ]) {
    it(`may be: ${sql}`, () =>
      expect(
        open(sql)
          .nodes.get('d.m')
          .reads.map(({ table }) => table),
      ).to.deep.equal(['d.s']));
  }

  for (const sql of [
    'select distinct a from d.s',
    'select a from d.s group by a',
    'select max(a) as a from d.s',
    'select rank() over (order by a) as r from d.s',
    'select * from d.s limit 5',
    'select * from d.s join d.t using (a)',
    'with x as (select * from d.s) select * from x, x y',
    'select * from d.s union all select 1',
    'with x as (select * from d.s) select * from x where a in (select b from x)',
    'select current_date as day from d.s',
    'select 1 as a',
  ]) {
    it(`may not be: ${sql}`, () => expect(() => open(sql)).to.throw(/m\.hql:4:\d+ {2}An incremental model/));
  }
});
