import { expect } from 'chai';
import { accountOf } from '../../../../src/nodes/source/build/accounts.js';

describe('the reason for holding a file back', () => {
  const reason = (lines: number, rows: number, rejects: number) =>
    accountOf(
      { id: 'a', name: 'a.csv', bytes: 1, lines, skipped: 0 },
      { max_rejects: 0.1 },
      { rows, skipped: 0, reasons: new Map([['id is no int', rejects]]) },
    ).heldBack;

  it('speaks of one reject in the singular', () => {
    expect(reason(2, 1, 1)).to.include('1 of its 2 rows is a reject,');
    expect(reason(2, 0, 2)).to.include('2 of its 2 rows are rejects,');
  });

  it('speaks of one line in the singular', () => {
    expect(reason(1, 2, 0)).to.include('1 line was landed and 2 were read,');
    expect(reason(2, 1, 0)).to.include('2 lines were landed and 1 was read,');
  });
});
