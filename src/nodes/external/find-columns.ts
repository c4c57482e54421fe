import { FarehouseError } from '../../errors.js';
import { plainMessage, StatementError } from '../../sql/statement-error.js';
import { suggest } from '../../suggest.js';
import { nullColumn } from '../../warehouse/segments.js';
import type { Sql } from '../../warehouse/sql.js';
import type { Column } from '../../warehouse/version.js';
import type { BuildContext } from '../build.js';
import { carriesSchema, type External, type Format } from './external-spec.js';
import type { Listing } from './list-folder.js';
import { Probe } from './probe.js';

/**
 * The columns of an external's files, without the partition column. Undeclared, they are those that it has had and
 * those of the new files, so that no column goes away by itself.
 */
export async function findColumns(
  external: External,
  format: Format,
  { warehouse, sql, signal }: Pick<BuildContext, 'warehouse' | 'sql' | 'signal'>,
  { listings, kept }: { listings: readonly Listing[]; kept: readonly Column[] },
): Promise<Column[]> {
  const { spark, partition } = external;
  const paths = carriesSchema(format) ? listings.filter(({ files }) => files.length > 0) : [];
  const isKnown = external.columns.length + kept.length > 0;
  const carried =
    paths.length === 0
      ? []
      : await Probe.with(warehouse, { signal, spark }, (probe) =>
          carriedColumns(probe, format, paths, isKnown),
        );
  if (external.columns.length === 0) {
    const columns = distinct([...kept, ...carried]).filter(
      ({ name }) => name.toLowerCase() !== partition?.by.toLowerCase(),
    );
    if (columns.length > 0) return columns;
    throw new FarehouseError(
      external.describeAt(['columns'], 'No file tells its columns yet. Declare them under `columns`.'),
    );
  }
  if (kept.length === 0) requireCarried(external, carried);
  return describeColumns(sql, `select ${external.columns.map(nullColumn).join(', ')}`);
}

export async function describeColumns(sql: Sql, query: string): Promise<Column[]> {
  const { rows } = await sql.query(`describe query ${query}`);
  return rows.map(([name, type]) => ({ name: String(name), type: String(type) }));
}

/** Those of a few files, the newest folder's first. One that cannot be read is named later, when all are read. */
async function carriedColumns(
  probe: Probe,
  format: Format,
  listings: readonly Listing[],
  isKnown: boolean,
): Promise<Column[]> {
  const ends = <T>(list: readonly T[]): T[] => [...new Set([...list.slice(-1), ...list.slice(0, 1)])];
  const samples = ends(listings).flatMap(({ path, files }) => ends(files).map((file) => `${path}/${file}`));
  const columns: Column[] = [];
  let failure: string | undefined;
  for (const path of samples) {
    try {
      columns.push(...(await probe.columnsOf({ format, options: {} }, [path])));
    } catch (error) {
      if (!(error instanceof StatementError) || error.transient) throw error;
      failure ??= `${path} cannot be read as ${format}. ${plainMessage(error)}`;
    }
  }
  if (columns.length === 0 && failure !== undefined && !isKnown) throw new FarehouseError(failure);
  return distinct(columns);
}

/** A misspelled column would be NULL in every row. Old ORC files name theirs by position. */
function requireCarried(external: External, carried: readonly Column[]): void {
  const names = carried.map(({ name }) => name.toLowerCase());
  if (names.every((name) => /^_col\d+$/.test(name))) return;
  const absent = external.columns.find(({ name }) => !names.includes(name.toLowerCase()));
  if (!absent) return;
  const problem = `The files have no column \`${absent.name}\`.${suggest(absent.name, names) || ` They have ${names.join(', ')}.`}`;
  throw new FarehouseError(external.describeAt(['columns', absent.name], problem));
}

function distinct(columns: readonly Column[]): Column[] {
  const names = columns.map(({ name }) => name.toLowerCase());
  return columns.filter(({ name }, at) => names.indexOf(name.toLowerCase()) === at);
}
