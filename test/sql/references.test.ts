import { expect } from 'chai';
import { findReferences } from '../../src/sql/references.js';
import { tokenize } from '../../src/sql/tokenize.js';

const tablesIn = (sql) =>
  findReferences(tokenize(sql))
    .filter(({ role }) => role === 'table')
    .map(({ parts }) => parts.join('.'))
    .join(' ');

describe('the tables of a query', () => {
  const cases = {
    'select a.x from d.a join D.`B` b on a.x = b.x, d.c where a.y > 1': 'd.a d.b d.c',
    "select 'from d.a', x -- from d.b\nfrom /* d.c */ d . e": 'd.e',
    'select * from spark_catalog.d.a': 'd.a',
    'with a as (select * from d.a), b (x) as (select * from a) select * from a, b': 'd.a',
    'with a as (select * from a) select * from a': 'a',
    'select * from (with a as (select 1) select * from a) x join a': 'a',
    'select * from range(10), explode(array(1)) e, d.a': 'd.a',
    'select extract(year from a.day), trim(both "x" from a.s), substring(a.s from a.n) from d.a a': 'd.a',
    'select a.x is distinct from b.x, a.y is not distinct from b.y from d.a a, d.b b': 'd.a d.b',
    'select distinct x from d.a': 'd.a',
    'select extract(year from (select max(day) from d.b)) from d.a': 'd.b d.a',
    'select * from d.a lateral view outer posexplode(xs) t as position, item where item > 0': 'd.a',
    "select * from values (null, true), (date '2020-01-01', false) as v (a, b), d.a": 'd.a',
    'select * from (values (1, 2), (3, 4)) v (a, b) join d.a using (a, b)': 'd.a',
    'select * from (d.a join (d.b cross join d.c) on true)': 'd.a d.b d.c',
    'select x, y from d.a group by x, y with rollup order by x, y': 'd.a',
    'select * from d.a where x in (select x from d.b) and exists (select 1 from d.c)': 'd.a d.b d.c',
    'select x, y from d.a union all select x, y from d.b except table d.c': 'd.a d.b d.c',
    'select sum(x) over v, sum(x) over w from d.a window v as (order by x), w as (order by y)': 'd.a',
    "select * from d.a pivot (sum(x), max(y) for k in ('a', 'b'))": 'd.a',
    'select * from d.a unpivot (v for k in (x, y)) u, d.b': 'd.a d.b',
    'select * from d.a, lateral (select * from d.b where b.x = a.x) l': 'd.a d.b',
    'select a.from, a.join, b.x from d.a a join d.b b on a.where = b.limit, d.c': 'd.a d.b d.c',
    'from d.a select x, y': 'd.a',
    'table d.a': 'd.a',
    'select * from d.2020_sales': 'd.2020_sales',
    'select * from d.a join d.b on a.x like b.pattern': 'd.a d.b',
  };
  for (const [sql, tables] of Object.entries(cases)) {
    it(`are ${tables} in: ${sql.replace('\n', ' ')}`, () => expect(tablesIn(sql)).to.equal(tables));
  }
});
