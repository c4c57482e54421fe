import type { ResultColumn, Value } from '../../clients/hive/session.js';
import { FarehouseError } from '../../errors.js';
import { suggest } from '../../suggest.js';

export type Row = Readonly<Record<string, Value>>;

/** The rows of one block. */
export interface Dataset {
  columns: readonly ResultColumn[];
  rows: readonly Row[];
  /** There were more rows than these. */
  isCut?: boolean;
}

export function columnOf({ columns }: Pick<Dataset, 'columns'>, name: string): ResultColumn {
  const column = columns.find((candidate) => candidate.name === name);
  if (column) return column;
  const names = columns.map((candidate) => candidate.name);
  throw new FarehouseError(
    `There is no column \`${name}\`.${suggest(name, names) || ` There are ${names.join(', ')}.`}`,
  );
}

export function isInteger({ type }: ResultColumn): boolean {
  return /^((tiny|small|big)?int|decimal\(\d+,0\))$/.test(type);
}

export function firstRows(data: Dataset, limit: number): Dataset {
  return data.rows.length > limit ? { ...data, rows: data.rows.slice(0, limit), isCut: true } : data;
}

/** The rows that have these values, without those columns. */
export function matching(
  data: Dataset,
  values: Readonly<Record<string, string | number | boolean>>,
): Dataset {
  const names = Object.keys(values).map((name) => columnOf(data, name).name);
  const rows = data.rows.filter((row) => names.every((name) => String(row[name]) === String(values[name])));
  return withoutColumns({ ...data, rows }, names);
}

export function withoutColumns(data: Dataset, names: readonly string[]): Dataset {
  return { ...data, columns: data.columns.filter(({ name }) => !names.includes(name)) };
}

/** In the order in which each key first appears. */
export function groupBy<T, Key>(items: readonly T[], keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

/** For rows that the report works out itself. A column's type is that of its first value. */
export function datasetOf(rows: readonly Row[]): Dataset {
  const names = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const columns = names.map((name) => {
    const values = rows.map((row) => row[name] ?? null).filter((value) => value !== null);
    if (typeof values[0] !== 'number' && typeof values[0] !== 'bigint') return { name, type: 'string' };
    return { name, type: values.every((value) => Number.isInteger(Number(value))) ? 'bigint' : 'double' };
  });
  return { columns, rows };
}
