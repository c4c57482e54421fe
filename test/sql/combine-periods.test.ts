import { expect } from 'chai';
import { combinable } from '../../src/sql/combine-periods.js';

const MARKS = { start: '0001-01-01', end: '0001-01-02' };
const fill = (sql, start, end) => sql.replaceAll('START', start).replaceAll('END', end);
const combine = (sql) =>
  combinable(fill(sql, MARKS.start, MARKS.end), MARKS)
    ?.combine(
      [
        { value: 1, query: fill(sql, 'a', 'b') },
        { value: 2, query: fill(sql, 'b', 'c') },
      ],
      'p',
    )
    .replace(/\s+/g, ' ')
    .replace(/\( /g, '(')
    .replace(/ ([),])/g, '$1')
    .trim();

describe('one query for many periods', () => {
  it('groups by the period too, and keeps the other conditions', () => {
    const period = "case when (day = date'a') then 1 when (day = date'b') then 2 end";
    expect(
      combine(
        "select c, sum(n) -- total\nfrom d.t where (n > 0 or c = 1) and day = date'START' group by 1 having sum(n) > 3",
      ),
    ).to.equal(
      `select c, sum(n), ${period} as p from d.t where ((day = date'a') or (day = date'b')) and ((n > 0 or c = 1)) group by 1, ${period} having sum(n) > 3`,
    );
  });

  it('takes a range from the start to the end', () => {
    expect(combine("select * from d.t x where x.at >= 'START' and x.at < 'END'")).to.include(
      "where ((x.at >= 'a' and x.at < 'b') or (x.at >= 'b' and x.at < 'c'))",
    );
  });

  const others = {
    'an aggregate that gives a row for an empty period': "select count(*) from d.t where day = 'START'",
    'periods that overlap': "select n from d.t where day >= 'START' and day <= 'END'",
    'a range over two columns': "select n from d.t where a >= 'START' and b < 'END'",
    'an open range': "select n from d.t where day >= 'START'",
    'a shifted period': "select n from d.t where day = date_sub('START', 1)",
    'a period with something joined to it': "select n from d.t where day = 'START' || 'x'",
    'a negated condition': "select n from d.t where not day = 'START'",
    'an alternative': "select n from d.t where n = 1 or n = 2 and day = 'START'",
    'a `between` whose end is the period': "select n from d.t where n between 1 and day = 'START'",
    'the period among the columns': "select datediff('START', born) from d.t where day = 'START'",
    'a window': "select rank() over (partition by n) from d.t where day = 'START'",
    'a limit': "select n from d.t where day = 'START' limit 3",
    'a join': "select n from d.t, d.u where day = 'START'",
    'a subquery': "select n from d.t where day = 'START' and n in (select n from d.u)",
    subtotals: "select c, sum(n) from d.t where day = 'START' group by rollup(c)",
  };
  for (const [what, sql] of Object.entries(others))
    it(`is not made of ${what}`, () => expect(combine(sql)).to.equal(undefined));
});
