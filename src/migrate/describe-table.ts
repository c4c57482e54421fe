import { quoteTable } from '../sql/quote.js';
import { StatementError } from '../sql/statement-error.js';
import type { Sql } from '../warehouse/sql.js';

const FILE_FORMATS = /^(hive|parquet|orc|csv|json|text|avro|binaryfile)$/i;

export interface TableFacts {
  /** Each as `name type`. */
  columns: string[];
  partitioned: boolean;
  isView: boolean;
  /** Its rows are the files at its location, and not another system's. */
  isFiles: boolean;
  location: string | undefined;
}

/** Undefined only when the server says that there is no such table. `partition` is a SQL partition spec. */
export async function describeTable(sql: Sql, name: string, partition = ''): Promise<TableFacts | undefined> {
  try {
    const { rows } = await sql.query(`describe table extended ${quoteTable(name)} ${partition}`);
    const pairs = rows.map(([key, value]) => [String(key), String(value)] as const);
    const firstHeading = pairs.findIndex(([key]) => key === '' || key.startsWith('# '));
    const details = pairs.slice(pairs.findIndex(([key]) => key.startsWith('# Detailed')));
    const detail = (wanted: string): string | undefined => details.find(([key]) => key === wanted)?.[1];
    return {
      columns: pairs.slice(0, firstHeading).map((pair) => pair.join(' ')),
      partitioned: pairs.some(([key]) => key === '# Partition Information'),
      isView: detail('Type') === 'VIEW',
      isFiles: FILE_FORMATS.test(detail('Provider') ?? '') && detail('Storage Handler') === undefined,
      location: detail('Location'),
    };
  } catch (error) {
    if (isAbsent(error)) return undefined;
    throw error;
  }
}

/** As paths, such as `year=2024/month=1`. */
export async function listPartitions(sql: Sql, name: string): Promise<string[]> {
  const { rows } = await sql.query(`show partitions ${quoteTable(name)}`);
  return rows.map(([partition]) => String(partition)).sort();
}

export function isAbsent(error: unknown): boolean {
  return (
    error instanceof StatementError &&
    !error.transient &&
    ['TABLE_OR_VIEW_NOT_FOUND', 'SCHEMA_NOT_FOUND'].includes(error.errorClass ?? '')
  );
}
