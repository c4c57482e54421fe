import { expect } from 'chai';
import type { Sandbox } from '../support/sandbox.js';
import { ascending, type Row } from './expected/figures.js';

/** The table has just these rows, in any order, in the columns that they name. Numbers agree to 7 digits. */
export async function expectTable(sandbox: Sandbox, table: string, expected: Row[]): Promise<void> {
  const names = Object.keys(expected[0] ?? {});
  const found = await sandbox.query(`select ${names.join(', ') || '*'} from ${table}`);
  expect(found.length, `rows of ${table}`).to.equal(expected.length);

  // Keys come first in every expected row, and the whole row breaks ties between repeats.
  const sorted = (rows: Row[]) =>
    rows
      .map((row) => ({ row, key: names.map((name) => sortKey(row[name])).join() }))
      .sort((a, b) => ascending(a.key, b.key));
  const actual = sorted(found);
  sorted(expected).forEach(({ row }, index) => {
    const other = actual[index].row;
    const wrong = names.find((name) => !agrees(other[name], row[name]));
    if (wrong)
      expect.fail(
        `${table}.${wrong} is ${other[wrong]} where it should be ${row[wrong]}, in ${JSON.stringify(row)}`,
      );
  });
}

/** BIGINTs and DECIMALs may arrive as text. */
function sortKey(value): string {
  return /^-?\d+\.\d+$/.test(String(value)) ? String(Number(Number(value).toFixed(3))) : String(value);
}

function agrees(actual, expected): boolean {
  if (typeof expected !== 'number' || actual === null) return actual === expected;
  if (Number.isInteger(expected) && Math.abs(expected) > 1e6)
    return Math.abs(Number(actual) - expected) < 0.5;
  return Math.abs(Number(actual) - expected) <= 1e-7 * Math.max(1, Math.abs(expected));
}
