import { parquetWriteBuffer } from 'hyparquet-writer';
import type { Column } from '../../warehouse/version.js';
import type { BuildContext, Built } from '../build.js';

const PARQUET_TYPES = {
  string: 'STRING',
  double: 'DOUBLE',
  int: 'INT32',
  bigint: 'INT64',
  boolean: 'BOOLEAN',
} as const;

/** The columns of `<node>_<name>`, for each table that is made of the driver's JSON. */
const TABLES = {
  metrics: {
    split: 'string',
    metric: 'string',
    value: 'double',
    naive_value: 'double',
    row_count: 'bigint',
    lower: 'double',
    upper: 'double',
  },
  trials: {
    trial: 'int',
    params: 'string',
    metric: 'string',
    score: 'double',
    score_stddev: 'double',
    seconds: 'double',
    is_best: 'boolean',
    model_path: 'string',
    forward_score: 'double',
    row_count: 'bigint',
  },
  importances: { feature: 'string', importance: 'double', source_column: 'string' },
  curves: {
    split: 'string',
    curve: 'string',
    point: 'int',
    x: 'double',
    y: 'double',
    threshold: 'double',
    row_count: 'bigint',
  },
  clusters: { cluster: 'int', size: 'bigint', feature: 'string', centre: 'double' },
} satisfies Record<string, Record<string, keyof typeof PARQUET_TYPES>>;

export type SmallTable = keyof typeof TABLES;

/** The columns of `<node>_<name>`, if it is one of these tables. */
export function smallTableColumns(name: string): Column[] | undefined {
  const types = Object.entries(TABLES).find(([table]) => table === name)?.[1];
  return types && Object.entries(types).map(([column, type]) => ({ name: column, type }));
}

/** Writes the Parquet file here: a Spark job for a dozen rows would cost as much as a small model. */
export async function writeSmallTables(
  node: string,
  tables: Partial<Record<SmallTable, readonly object[]>>,
  { warehouse, segments, signal }: BuildContext,
): Promise<Built['tables']> {
  const written: Built['tables'] = {};
  for (const [name, rows] of Object.entries(tables)) {
    const types = Object.entries(TABLES[name as SmallTable]);
    const columns: Column[] = types.map(([column, type]) => ({ name: column, type }));
    const table: Built['tables'][string] = (written[`${node}_${name}`] = { columns, segments: [] });
    if (rows.length === 0) continue;
    const columnData = types.map(([column, type]) => ({
      name: column,
      type: PARQUET_TYPES[type],
      data: rows.map((row) => {
        const value: unknown = Reflect.get(row, column) ?? null;
        return type === 'bigint' && typeof value === 'number' ? BigInt(value) : value;
      }),
    }));
    const id = segments.allocate(`${node}_${name}`);
    const bytes = new Uint8Array(parquetWriteBuffer({ columnData }));
    await warehouse.hdfs.write(`${segments.path(id)}/part-00000.parquet`, bytes, { signal });
    table.segments.push({ ...(await segments.register(id, columns)), rows: rows.length });
  }
  return written;
}
