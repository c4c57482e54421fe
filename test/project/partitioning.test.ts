import { expect } from 'chai';
import { model, projectOf } from '../support/project.js';

const SOURCE = 'columns: { day: date, n: int }\npartition: { by: day, every: day }\n';
const QUERY = 'select n from d.s where day = ${dt}';
const DAILY = 'partition: { by: dt, every: day }';

describe('the keys of a partitioned node', () => {
  const mistakes = [
    [
      'a grain that there is not',
      'partition: { by: dt, every: week }',
      QUERY,
      /m\.hql:2:29 .*partition\.every/,
    ],
    [
      'a day that there is not',
      'partition: { by: dt, every: day, from: 2023-02-29 }',
      QUERY,
      /:2:40 .*a real day/,
    ],
    [
      'a period of another grain',
      'partition: { by: dt, every: day, to: 2024-01 }',
      QUERY,
      /:2:38 .*2024-01-31/,
    ],
    [
      'an end before its start',
      'partition: { by: dt, every: day, from: 2024-02-01, to: 2024-01-01 }',
      QUERY,
      /:2:56 .*before `from`/,
    ],
    ['a misspelled key', 'partition: { by: dt, every: day, kep: 3 }', QUERY, /:2:34 .*Did you mean `keep`/],
    ['a window the wrong way round', `${DAILY}\nreads: { d.s: 0..-6 }`, QUERY, /:3:15 .*earlier end first/],
    [
      'a window of a table that it does not read',
      `${DAILY}\nreads: { d.ss: -1 }`,
      QUERY,
      /:3:16 .*Did you mean `d\.s`/,
    ],
    [
      'a window of a table without partitions',
      `${DAILY}\nreads: { d.whole: -1 }`,
      `${QUERY} and n in (select * from d.whole)`,
      /:3:19 .*not partitioned/,
    ],
    ['windows without a partition', 'reads: { d.s: -1 }', 'select n from d.s', /:2:8 .*Add `partition`/],
    ['no first period to go by', DAILY, 'select ${dt} as day', /:2:12 .*`partition\.from` is required/],
    ['a query that does not use its period', DAILY, 'select n from d.s', /:2:12 .*snapshot: true/],
    [
      'reading itself undeclared',
      DAILY,
      'select n from d.m where dt < ${dt}',
      /:4:15 .*reads: \{ d\.m: -1 \}/,
    ],
    [
      'reading its own present',
      `${DAILY}\nreads: { d.m: -1..0 }`,
      'select n from d.m where dt < ${dt}',
      /:3:15 .*only its earlier/,
    ],
    [
      'reading itself without types',
      `${DAILY}\nreads: { d.m: -1 }`,
      'select n from d.m where dt < ${dt}',
      /:5:15 .*type of each column/,
    ],
    [
      'a type that there is not',
      'columns: { n: { type: number } }',
      'select 1 as n',
      /:2:23 .*expected a type/,
    ],
    ['`incremental` too', `${DAILY}\nincremental: true`, QUERY, /:3:14 .*Remove `incremental`/],
  ];
  for (const [what, header, sql, message] of mistakes) {
    it(`refuse ${what}, at its line`, () => {
      const files = {
        'hql/d/s.source.yaml': SOURCE,
        'hql/d/whole.hql': 'select 1',
        'hql/d/m.hql': model(header, sql),
      };
      expect(() => projectOf(files)).to.throw(message);
    });
  }

  it("refuse a source's column that cannot hold the start of a period", () => {
    const source = (text) => () => projectOf({ 'hql/d/s.source.yaml': text });
    expect(source(SOURCE.replace('by: day', 'by: dya'))).to.throw(/:2:18 .*Did you mean `day`/);
    expect(source(SOURCE.replace('every: day', 'every: hour'))).to.throw(/:2:18 .*must be a timestamp/);
  });
});
