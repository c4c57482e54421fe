import type { Value } from '../../src/clients/hive/session.js';

/** Where two results differ by more than the order of a floating-point sum explains. */
export async function tableDifferences(
  table: string,
  results: Promise<{ rows: Value[][] }>[],
): Promise<string[]> {
  const [one, two] = (await Promise.all(results)).map(({ rows }) => sorted(rows));
  if (one.length !== two.length) return [`${table}: ${one.length} and ${two.length} rows`];
  const at = one.findIndex((row, index) => !row.every((cell, column) => isSame(cell, two[index][column])));
  return at < 0 ? [] : [`${table}: ${one[at].join()} and ${two[at].join()}`];
}

function sorted(rows: Value[][]): Value[][] {
  const keyOf = (cell: Value) =>
    typeof cell === 'number' ? (Math.round(cell * 1e4) / 1e4 + 0).toPrecision(6) : String(cell);
  return rows
    .map((row) => ({ row, key: row.map(keyOf).join() }))
    .sort((a, b) => (a.key < b.key ? -1 : 1))
    .map(({ row }) => row);
}

function isSame(a: Value, b: Value): boolean {
  if (Object.is(a, b)) return true;
  return typeof a === 'number' && typeof b === 'number' && Math.abs(a - b) <= 1e-8 * Math.max(1, Math.abs(a));
}
