import { randomBytes } from 'node:crypto';
import { quoteFieldNames } from '../sql/data-type.js';
import { quoteIdentifier, quoteString, quoteTable } from '../sql/quote.js';
import type { Sql } from './sql.js';
import type { Column, Facade, NewSegment } from './version.js';
import type { Warehouse } from './warehouse.js';

export type CommentedColumn = Column & { comment?: string };

/** Makes and reads segments. */
export interface Segments {
  /** A fresh id, named after a public table. Its directory does not exist yet. */
  allocate(table: string): string;
  /** The HDFS directory of a segment or artifact. */
  path(id: string): string;
  /** The same, as Spark should be given it. */
  uri(id: string): string;
  /** The segment's table, quoted for SQL. */
  name(segment: NewSegment | Pick<Facade, 'table'>): string;
  /** Writes a query's rows as a new segment. The query begins on the statement's second line. */
  create(table: string, select: string): Promise<NewSegment>;
  /** Puts a table over Parquet files that are already in `path(id)`. Without columns, Spark reads them from the files. */
  register(id: string, columns?: readonly CommentedColumn[]): Promise<NewSegment>;
  /** Makes a view in the warehouse's own database, and returns its name. The query begins on the second line. */
  createView(id: string, columns: readonly CommentedColumn[], select: string): Promise<string>;
  /** Makes a second table like this one, over the same files, and returns its name. */
  duplicate(table: string, id: string): Promise<string>;
  /** All the columns of a segment. */
  describe(segment: NewSegment): Promise<Column[]>;
  /** A query for the given columns of all the segments. They must not be partitions, which share their table. */
  select(table: { columns: readonly Column[]; segments: readonly NewSegment[] }): string;
}

/** Where segments lie, in HDFS and in the catalog. */
export type SegmentPlaces = Pick<Warehouse, 'namespace' | 'path' | 'uri'>;

/** The id under which a table with no rows has its files. It is no segment, and stays empty. */
export const NO_SEGMENT = 'empty';

export function createSegments(places: SegmentPlaces, sql: Sql): Segments {
  const path = (id: string): string => (id === NO_SEGMENT ? places.path(id) : places.path('segments', id));
  const name: Segments['name'] = ({ table }) => quoteTable(`${places.namespace.store}.${table}`);
  const uri = (id: string): string => places.uri(path(id));
  const storage = (id: string): string => `using parquet location ${quoteString(uri(id))}`;
  return {
    allocate: freshName,
    path,
    uri,
    name,
    async create(table, select) {
      const id = freshName(table);
      const segment = { id, table: id };
      await sql.execute(`create table ${name(segment)} ${storage(id)} as\n${select}`);
      return segment;
    },
    async register(id, columns) {
      const segment = { id, table: siblingName(id) };
      const schema = columns ? `(${columns.map(defineColumn).join(', ')}) ` : '';
      await sql.execute(`create table ${name(segment)} ${schema}${storage(id)}`);
      return segment;
    },
    async createView(id, columns, select) {
      const view = { table: `${siblingName(id)}_view` };
      const list = columns.map((column) => withComment(quoteIdentifier(column.name), column));
      await sql.execute(`create view ${name(view)} (${list.join(', ')}) as\n${select}`);
      return view.table;
    },
    async duplicate(table, id) {
      const copy = { table: siblingName(table) };
      await sql.execute(`create table ${name(copy)} like ${name({ table })} ${storage(id)}`);
      return copy.table;
    },
    async describe(segment) {
      const { rows } = await sql.query(`describe table ${name(segment)}`);
      return rows.map(([column, type]) => ({ name: String(column), type: String(type) }));
    },
    select({ columns, segments }) {
      if (segments.length === 0) return emptyTable(columns);
      const list = columns.map((column) => quoteIdentifier(column.name)).join(', ');
      return segments.map((segment) => `select ${list} from ${name(segment)}`).join('\nunion all\n');
    },
  };
}

/** Tells the views in the warehouse's own database from its tables. A segment whose table is a view has no files. */
export function isView(name: string): boolean {
  return /_[0-9a-f]{12}_view$/.test(name);
}

/** A query with these columns and no rows. */
export function emptyTable(columns: readonly Column[]): string {
  return `select ${columns.map(nullColumn).join(', ')} where false`;
}

export function defineColumn(column: CommentedColumn): string {
  return withComment(`${quoteIdentifier(column.name)} ${quoteFieldNames(column.type)}`, column);
}

function withComment(definition: string, { comment }: CommentedColumn): string {
  return comment ? `${definition} comment ${quoteString(comment)}` : definition;
}

export function nullColumn({ name, type }: Column): string {
  return `cast(null as ${quoteFieldNames(type)}) as ${quoteIdentifier(name)}`;
}

/** Hive allows 128 characters in a table's name. */
function freshName(table: string): string {
  return `${table.replace('.', '__').slice(0, 100)}_${randomBytes(6).toString('hex')}`;
}

function siblingName(name: string): string {
  return freshName(name.replace(/_[0-9a-f]{12}$/, ''));
}
