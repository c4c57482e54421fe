import { expect } from 'chai';
import { renameDatabases } from '../../src/sql/rename-databases.js';

const names = {
  name: undefined,
  database: (name: string) => name,
  standIn: (table: string) => (table.endsWith('.t') ? table.toUpperCase() : undefined),
};

describe('a stand-in for a table', () => {
  for (const [what, sql, expected] of [
    ["takes the table's name", 'select d.t.a from d.t where b', 'select `t`.a from (D.T) `t` where b'],
    ['keeps an alias', 'select 1 from spark_catalog.d.t x, d.u', 'select 1 from (D.T)  x, d.u'],
    ['can be a whole query', 'table d.t', 'select * from (D.T) `t`'],
    [
      'differs from that of a namesake',
      'select e.t.a from d.t, e.t',
      'select `e__t`.a from (D.T) `d__t`, (E.T) `e__t`',
    ],
    ["leaves a struct's field alone", 'select d.t.a from d.u d', 'select d.t.a from d.u d'],
  ])
    it(what, () => expect(renameDatabases(sql, names)).to.equal(expected));
});
