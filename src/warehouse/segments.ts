import { randomBytes } from 'node:crypto';
import { quoteIdentifier, quoteString, quoteTable } from '../sql/quote.js';
import type { Sql } from './sql.js';
import type { Column, TableVersion } from './version.js';
import type { NewSegment } from './version.js';
import type { Warehouse } from './warehouse.js';

/** Makes and reads segments. */
export interface Segments {
  /** A fresh id, named after a public table. Its directory does not exist yet. */
  allocate(table: string): string;
  /** The HDFS directory of a segment or artifact. */
  path(id: string): string;
  /** The segment's table, quoted for SQL. */
  name(segment: NewSegment): string;
  /** Writes a query's rows as a new segment. The query begins on the statement's second line. */
  create(table: string, select: string): Promise<NewSegment>;
  /** Puts a table over Parquet files that are already in `path(id)`. Without columns, Spark reads them from the files. */
  register(id: string, columns?: readonly Column[]): Promise<NewSegment>;
  /** All the columns of a segment. */
  describe(segment: NewSegment): Promise<Column[]>;
  /** A query for the given columns of all the segments. */
  select(table: Pick<TableVersion, 'columns'> & { segments: readonly NewSegment[] }): string;
}

export function createSegments(warehouse: Warehouse, sql: Sql): Segments {
  const path = (id: string): string => warehouse.path('segments', id);
  const name = ({ table }: NewSegment): string => quoteTable(`${warehouse.namespace.store}.${table}`);
  const storage = (id: string): string => `using parquet location ${quoteString(warehouse.uri(path(id)))}`;
  return {
    allocate: freshName,
    path,
    name,
    async create(table, select) {
      const id = freshName(table);
      const segment = { id, table: id };
      await sql.execute(`create table ${name(segment)} ${storage(id)} as\n${select}`);
      return segment;
    },
    async register(id, columns) {
      const segment = { id, table: freshName(id.replace(/_[0-9a-f]{12}$/, '')) };
      const schema = columns
        ? `(${columns.map((c) => `${quoteIdentifier(c.name)} ${c.type}`).join(', ')}) `
        : '';
      await sql.execute(`create table ${name(segment)} ${schema}${storage(id)}`);
      return segment;
    },
    async describe(segment) {
      const { rows } = await sql.query(`describe table ${name(segment)}`);
      return rows.map(([column, type]) => ({ name: String(column), type: String(type) }));
    },
    select({ columns, segments }) {
      if (segments.length === 0) {
        const nulls = columns.map((c) => `cast(null as ${c.type}) as ${quoteIdentifier(c.name)}`);
        return `select ${nulls.join(', ')} where false`;
      }
      const list = columns.map((column) => quoteIdentifier(column.name)).join(', ');
      return segments.map((segment) => `select ${list} from ${name(segment)}`).join('\nunion all\n');
    },
  };
}

/** Hive allows 128 characters in a table's name. */
function freshName(table: string): string {
  return `${table.replace('.', '__').slice(0, 100)}_${randomBytes(6).toString('hex')}`;
}
