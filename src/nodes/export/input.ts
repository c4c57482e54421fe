import { FarehouseError } from '../../errors.js';
import { quoteTable } from '../../sql/quote.js';
import { plainMessage, StatementError } from '../../sql/statement-error.js';
import { suggest } from '../../suggest.js';
import { isPartitioned, rowsOf, type Column, type PartitionedTable } from '../../warehouse/version.js';
import type { BuildContext } from '../build.js';
import type { Export } from './export-spec.js';

/** The table that is exported. */
export interface Input {
  columns: Column[];
  rows: number;
  /** For all its rows. */
  query: string;
  partitioned?: PartitionedTable;
}

export async function openInput(
  spec: Export,
  { warehouse, sql, tableOf }: Pick<BuildContext, 'warehouse' | 'sql' | 'tableOf'>,
): Promise<Input> {
  const query = `select * from ${quoteTable(warehouse.namespace.table(spec.table))}`;
  const table = tableOf(spec.table);
  if (table)
    return {
      columns: table.columns,
      rows: rowsOf(table),
      query,
      partitioned: isPartitioned(table) ? table : undefined,
    };
  try {
    const described = await sql.query(`describe query ${query}`);
    const counted = await sql.query(`select count(*) from (${query})`);
    const columns = described.rows.map(([name, type]) => ({ name: String(name), type: String(type) }));
    return { columns, rows: Number(counted.rows[0]?.[0]), query };
  } catch (error) {
    if (!(error instanceof StatementError) || error.transient) throw error;
    const problem =
      error.errorClass === 'TABLE_OR_VIEW_NOT_FOUND'
        ? `There is no table ${spec.table}.${suggest(spec.table, warehouse.project.publishers.keys())}`
        : plainMessage(error);
    throw new FarehouseError(spec.describeAt('table', problem), { detail: error.detail });
  }
}
