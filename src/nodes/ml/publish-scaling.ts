import { dirname } from 'node:path/posix';
import { quoteIdentifier, quoteLiteral, quoteString, quoteTable } from '../../sql/quote.js';
import { checkOwner, OWNER_PROPERTY } from '../../warehouse/catalog.js';
import type { Lock } from '../../warehouse/lock.js';
import type { Warehouse } from '../../warehouse/warehouse.js';
import { scalingPath, type Scaling } from './scaling.js';

/** Stores the study, and shows it as `<node>_scaling`. So few rows fit in the view itself, which needs no files. */
export async function publishScaling(warehouse: Warehouse, lock: Lock, study: Scaling): Promise<void> {
  const path = scalingPath(warehouse, study.node);
  await warehouse.hdfs.mkdirs(dirname(path), { signal: lock.signal });
  await lock.commit(path, study);

  const sql = warehouse.sql({ signal: lock.signal });
  const table = `${study.node}_scaling`;
  const view = quoteTable(warehouse.namespace.table(table));
  const owner = `${quoteString(OWNER_PROPERTY)} = ${quoteString(warehouse.namespace.root)}`;
  const isNew = (await checkOwner(warehouse, sql, table)) === 'free';
  await sql.execute(
    `${isNew ? `create view ${view} tblproperties (${owner})` : `alter view ${view}`} as\n${select(study)}`,
  );
}

function select({ unit, points }: Scaling): string {
  const metrics = [...new Set(points.flatMap((point) => Object.keys(point.metrics)))];
  const rows = points.map((point): [name: string, type: string, value: string | number | null][] => [
    ['unit', 'string', unit],
    ['workers', 'int', point.workers],
    ['percent', 'double', point.percent],
    ['train_rows', 'bigint', point.trainRows],
    ['scored_rows', 'bigint', point.scoredRows],
    ['train_seconds', 'double', point.trainSeconds],
    ['inference_seconds', 'double', point.inferenceSeconds],
    ['train_rows_per_second', 'double', point.trainRowsPerSecond],
    ['inference_rows_per_second', 'double', point.inferenceRowsPerSecond],
    ...metrics.map((name): [string, string, number | null] => [name, 'double', point.metrics[name] ?? null]),
  ]);
  const values = rows.map(
    (row) => `(${row.map(([, type, value]) => `${type}(${quoteLiteral(value)})`).join(', ')})`,
  );
  const names = rows[0]?.map(([name]) => quoteIdentifier(name)) ?? [];
  return `select * from values\n${values.join(',\n')}\nas study (${names.join(', ')})`;
}
