import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { isTransient } from '../errors.js';
import { StatementError } from '../sql/statement-error.js';
import { counted, plural } from '../wording.js';
import { describeTable, listPartitions } from './describe-table.js';
import type { Ledger, LedgerTable } from './ledger.js';
import { hdfsPathOf, isWithin } from './locations.js';
import { isAmong, partitionSpec, valuesOfPath } from './partitions.js';
import { TableFiles } from './table-files.js';
import type { Target } from './target.js';

export interface TableStamp {
  /** Changes whenever the table's rows may have. Undefined when that cannot be told, or there is a warning. */
  stamp: string | undefined;
  /** Why a reader of the table misses rows that lie in its directory. */
  warning?: string;
}

export interface StampContext {
  warehouse: Pick<Target, 'hdfs' | 'profile' | 'namespace' | 'sql' | 'project'>;
  ledger: Ledger;
  signal: AbortSignal;
}

const UNSEEN: TableStamp = { stamp: undefined };

/** `views` are those through which the table is read, outermost first. */
export async function tableStamp(
  context: StampContext,
  name: string,
  views: readonly string[] = [],
): Promise<TableStamp> {
  const { publishers, views: declaredViews } = context.warehouse.project;
  const [outermost] = views;
  // The reader depends on such a node itself, so its fingerprint already holds that node's version.
  if (outermost !== undefined && publishers.has(name))
    return declaredViews.get(outermost)?.includes(name) ? { stamp: name } : UNSEEN;

  const table = context.ledger.tables[name];
  if (!table || table.volatile || views.includes(name)) return UNSEEN;
  const parts = table.reads
    ? await Promise.all(table.reads.map((read) => tableStamp(context, read, [...views, name])))
    : await contentOf(context, name, table);
  const content = parts.map(({ stamp }) => stamp);
  if (content.includes(undefined)) return parts.find(({ warning }) => warning) ?? UNSEEN;
  const digest = createHash('sha256').update(JSON.stringify([table.revision, content]));
  return { stamp: digest.digest('hex').slice(0, 32) };
}

async function contentOf(context: StampContext, name: string, table: LedgerTable): Promise<TableStamp[]> {
  const files = new TableFiles(context.warehouse, context.signal);
  const digests = await Promise.all(table.locations.map((location) => files.digest(location)));
  if (digests.length === 0 || digests.includes(undefined)) return [UNSEEN];
  const stamps = digests.map((stamp) => ({ stamp }));
  if (!table.partitioned) return stamps;
  try {
    return [...stamps, ...(await partitionsOf(context, name, table, files))];
  } catch (error) {
    if (error instanceof StatementError && !isTransient(error)) return [UNSEEN];
    throw error;
  }
}

/** Partitions can be added by hand, over files that were already there or that lie elsewhere. */
async function partitionsOf(
  { warehouse, signal }: StampContext,
  name: string,
  table: LedgerTable,
  files: TableFiles,
): Promise<TableStamp[]> {
  const pathOf = (location: string | undefined): string[] =>
    location === undefined ? [] : [hdfsPathOf(warehouse.profile, location) ?? location];
  const [home, ...given] = table.locations.flatMap(pathOf);
  if (home === undefined) return [UNSEEN];
  const sql = warehouse.sql({ signal });
  const serverName = warehouse.namespace.table(name);
  const partitions = await listPartitions(sql, serverName);

  const known = new Set([...given, ...partitions.map((partition) => `${home}/${partition}`)]);
  const elsewhere: (string | undefined)[] = [];
  for (const partition of partitions.filter((path) => !files.directories.has(`${home}/${path}`))) {
    const facts = await describeTable(sql, serverName, partitionSpec(valuesOfPath(partition)));
    for (const path of pathOf(facts?.location)) known.add(path);
    elsewhere.push(await files.digest(facts?.location));
  }

  const unread = unreadFolders(home, files.withRows, known).filter(
    (path) => !isAmong(path, table.dropped ?? []),
  );
  if (unread.length > 0) return [{ stamp: undefined, warning: describeUnread(name, unread) }];
  return [...elsewhere, ...partitions].map((stamp) => ({ stamp }));
}

/** Those below `home` that are named like a partition and hold rows, but lie in none of the `known` partitions. */
function unreadFolders(home: string, withRows: ReadonlySet<string>, known: ReadonlySet<string>): string[] {
  const isKnown = (dir: string): boolean => known.has(dir) || (dir !== home && isKnown(posix.dirname(dir)));
  const unknown = [...withRows].filter((dir) => isWithin(dir, home) && !isKnown(dir));
  return unknown
    .map((dir) => posix.relative(home, dir))
    .filter((path) => /^[^/]+=/.test(path))
    .sort();
}

function describeUnread(table: string, folders: readonly string[]): string {
  const { length } = folders;
  const examples = folders.slice(0, 3).join(', ') + (length > 3 ? ', …' : '');
  return `${table} has ${counted(length, 'folder')} (${examples}) that the catalog does not list as ${plural(length, 'a partition', 'partitions')}, so those rows are not read. Run \`msck repair table ${table}\` in beeline or in a migration, or move the files away.`;
}
