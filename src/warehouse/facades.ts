import { hash } from '../hash.js';
import { isView, NO_SEGMENT, type CommentedColumn, type Segments } from './segments.js';
import type { Facade, TableVersion } from './version.js';

/** A metastore on Derby keeps 32,700 characters of a view's text. */
export const MAX_VIEW_LENGTH = 30_000;

/**
 * Gives a table the facades that its view needs, and reuses those that `published` has.
 *
 * `ALTER VIEW` takes no column list, so a view has the comments of the first table that it reads. And a view that
 * would be too long if it named its columns selects `*` from a facade over each segment. The view of an empty
 * table reads one too, so that it names a table, which `rollForward` needs.
 */
export async function withFacades(
  table: TableVersion,
  descriptions: Readonly<Record<string, string>>,
  published: TableVersion | undefined,
  segments: Segments,
): Promise<TableVersion> {
  if (table.inCatalog !== undefined) return table;
  const columns = withComments(table.columns, descriptions);
  const facades: Facade[] = [];
  const front = async (id: string): Promise<string> =>
    isUnstored(table)
      ? segments.createView(id, columns, segments.select(table))
      : (await segments.register(id, columns)).table;
  for (const id of directoriesToFront(table, columns, segments)) {
    const key = hash([id, columns]).slice(0, 16);
    const kept = published?.facades?.find((facade) => facade.key === key);
    facades.push(kept ?? { table: await front(id), key });
  }
  return { ...table, facades: facades.length > 0 ? facades : undefined };
}

/** Its rows are in no files of its own: its one segment is a view, or its partitions are someone else's. */
export function isUnstored({ segments, layout }: TableVersion): boolean {
  return layout?.isExternal === true || segments.some(({ table }) => isView(table));
}

/** The query behind a table's public name. */
export function viewQuery(table: TableVersion, segments: Segments): string {
  const { columns, facades = [] } = table;
  const fronted = facades.map((facade) => `select * from ${segments.name(facade)}`);
  if (fronted.length === 0) return segments.select(table);
  if (table.layout) return fronted.join('');
  if (table.segments.length === 0) return `${fronted.join('')} where false`;
  const rest = table.segments.slice(facades.length);
  const others = rest.length > 0 ? [segments.select({ columns, segments: rest })] : [];
  return [...fronted, ...others].join('\nunion all\n');
}

export function withComments(
  columns: TableVersion['columns'],
  descriptions: Readonly<Record<string, string>>,
): CommentedColumn[] {
  const comments = new Map(Object.entries(descriptions).map(([name, text]) => [name.toLowerCase(), text]));
  return columns.map(({ name, type }) => ({ name, type, comment: comments.get(name.toLowerCase()) }));
}

function directoriesToFront(table: TableVersion, columns: CommentedColumn[], segments: Segments): string[] {
  const ids = table.segments.map(({ id }) => id);
  if (ids.length === 0) return [NO_SEGMENT];
  // `rollForward` makes one table anew, and of a view only the facade can be.
  if (isUnstored(table) || segments.select(table).length > MAX_VIEW_LENGTH) return ids;
  return columns.some(({ comment }) => comment) ? ids.slice(0, 1) : [];
}
