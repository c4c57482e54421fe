import type { ColumnDesc, RowSet } from 'hive-driver/dist/hive/Types/index.js';
import type { ColumnBatch, ResultColumn, Value } from './session.js';
import { decodeTexts, NULL_CELL, type TextCells } from './text-cells.js';

/** By Thrift's TTypeId. */
// prettier-ignore
const TYPE_NAMES = [
  'boolean', 'tinyint', 'smallint', 'int', 'bigint', 'float', 'double', 'string', 'timestamp', 'binary', 'array',
  'map', 'struct', 'uniontype', 'user_defined', 'decimal', 'void', 'date', 'varchar', 'char',
  'interval_year_month', 'interval_day_time', 'timestamp with local time zone',
];

interface RawColumn {
  values: Value[] | TextCells;
  nulls: Uint8Array;
}

export function decodeColumn({ columnName, typeDesc }: ColumnDesc): ResultColumn {
  const entry = typeDesc.types[0]?.primitiveEntry;
  const qualifiers = (entry?.typeQualifiers?.qualifiers ?? {}) as Record<string, { i32Value?: number }>;
  const sizes = ['precision', 'scale', 'characterMaximumLength'].flatMap(
    (key) => qualifiers[key]?.i32Value ?? [],
  );
  const name = TYPE_NAMES[entry?.type ?? -1] ?? 'string';
  return { name: columnName, type: sizes.length > 0 ? `${name}(${sizes.join(',')})` : name };
}

/** Puts the NULLs in a batch's raw columns. hive-driver's own decoding rounds numbers and merges columns. */
export function decodeBatch(rowSet: RowSet | undefined): ColumnBatch {
  let rows = 0;
  const cells = (rowSet?.columns ?? []).map((union) => {
    const { values, nulls } = Object.values(union).find(Boolean) as RawColumn;
    rows = Array.isArray(values) ? values.length : values.starts.length;
    // Low bit first, and trailing zero bytes are left off.
    const end = Math.min(rows, nulls.length * 8);
    for (let row = 0; row < end; row++) {
      if (!(((nulls[row >> 3] ?? 0) >> (row & 7)) & 1)) continue;
      if (Array.isArray(values)) values[row] = null;
      else values.starts[row] = NULL_CELL;
    }
    return values;
  });
  return { rows, cells };
}

export function valuesOf(cells: Value[] | TextCells): Value[] {
  return Array.isArray(cells) ? cells : decodeTexts(cells);
}

export function rowsOf(batch: ColumnBatch): Value[][] {
  const columns = batch.cells.map(valuesOf);
  const rows: Value[][] = [];
  for (let row = 0; row < batch.rows; row++) {
    const cells = new Array<Value>(columns.length);
    for (let column = 0; column < columns.length; column++) cells[column] = columns[column]?.[row] ?? null;
    rows.push(cells);
  }
  return rows;
}
