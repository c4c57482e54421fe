import { expect } from 'chai';
import { diffTables } from '../../../src/run/diff/diff-tables.js';
import { columnsOf } from '../../../src/warehouse/describe-query.js';
import { Sandbox } from '../../support/sandbox.js';

describe('comparing two tables', () => {
  const box = new Sandbox();
  after(() => box.destroy());

  async function diff(before: string, after: string, key: string[]) {
    const sql = (await box.warehouse()).sql();
    const side = async (rows: string) => {
      const query = `select * from values ${rows}`;
      return { query, columns: await columnsOf(query, sql) };
    };
    return diffTables(await side(before), await side(after), key, sql);
  }

  it('pairs rows by a key that may be NULL or repeat, and takes NaN and maps in any order as equal', async () => {
    const result = await diff(
      `(1, double('nan'), map('a', 1, 'b', 2), 5, 0), (null, 1, null, 5, 0), (3, null, map('a', 1), 5, 0),
       (4, 4, null, 5, 0), (4, 4, null, 5, 0), (5, 5, null, 5, 0) as t (id, x, m, n, gone)`,
      `(1, double('nan'), map('b', 2, 'a', 1), 5.0, 0), (null, 2, null, 5.0, 0), (3, 3, map('a', 2), 5.0, 0),
       (4, 4, null, 5.0, 0), (6, 6, null, 5.0, 0) as t (id, x, m, n, fresh)`,
      ['ID'],
    );
    expect(result).to.deep.include({
      added: 1,
      removed: 2,
      changed: 2,
      columns: { added: ['fresh'], removed: ['gone'], retyped: ['n'], changed: { x: 2, m: 1 } },
    });
    expect(result.examples.changed).to.deep.include({
      before: { id: 3, x: null, m: { a: 1 }, n: 5 },
      after: { id: 3, x: 3, m: { a: 2 }, n: 5 },
    });
  });

  it('counts each copy of a row when there is no key', async () => {
    const result = await diff('(1), (1), (1), (null), (2) as t (n)', '(1), (null), (3), (3) as t (n)', []);
    expect(result).to.include({ added: 2, removed: 3, changed: 0 });
    expect(result.examples.added).to.deep.equal([{ n: 3 }]);
  });

  it('compares the number of rows when no column is shared', async () => {
    expect(await diff('(1) as t (a)', '(1), (2) as t (b)', [])).to.include({ added: 1, removed: 0 });
  });
});
