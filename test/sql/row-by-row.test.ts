import { expect } from 'chai';
import { acrossRowsInExpression } from '../../src/sql/row-by-row.js';

describe('an expression', () => {
  for (const sql of [
    "limit > offset and name ilike any ('a%', 'b%')",
    'exists(xs, x -> x > 0) and t.max > 0 -- sum(x)',
    "over > 1 and note <> 'count(*) over ()'",
  ]) {
    it(`works row by row: ${sql}`, () => expect(acrossRowsInExpression(sql)).to.equal(undefined));
  }

  for (const [sql, what] of [
    ['count(*) over (partition by id) = 1', '`count()`'],
    ['lag(a) ignore nulls over (order by b) < a', '`over`'],
    ['a is distinct from (select 1)', 'a subquery'],
    ['a in (table d.t)', 'a subquery'],
  ]) {
    it(`looks across rows: ${sql}`, () => expect(acrossRowsInExpression(sql).what).to.equal(what));
  }
});
