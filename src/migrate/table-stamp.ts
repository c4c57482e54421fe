import { createHash } from 'node:crypto';
import pLimit from 'p-limit';
import { isTransient } from '../errors.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { quoteIdentifier, quoteString } from '../sql/quote.js';
import { StatementError } from '../sql/statement-error.js';
import { describeTable, listPartitions } from './describe-table.js';
import type { Ledger, LedgerTable } from './ledger.js';
import { hdfsPathOf, isWithin } from './locations.js';

/** Changes whenever the table's rows may have. Undefined when that cannot be told. */
export async function tableStamp(
  warehouse: ProjectWarehouse,
  ledger: Ledger,
  name: string,
  signal: AbortSignal,
  readers: readonly string[] = [],
): Promise<string | undefined> {
  const table = ledger.tables[name];
  if (!table || table.volatile || readers.includes(name)) return undefined;
  const content = table.reads
    ? await Promise.all(
        table.reads.map((read) => tableStamp(warehouse, ledger, read, signal, [...readers, name])),
      )
    : await contentOf(warehouse, name, table, signal);
  if (content.includes(undefined)) return undefined;
  return createHash('sha256')
    .update(JSON.stringify([table.revision, content]))
    .digest('hex')
    .slice(0, 32);
}

async function contentOf(
  warehouse: ProjectWarehouse,
  name: string,
  { locations, partitioned }: LedgerTable,
  signal: AbortSignal,
): Promise<(string | undefined)[]> {
  const limit = pLimit(8);
  const seen = new Set<string>();
  /** A digest for each directory, so that memory does not grow with the number of files. */
  const walk = async (dir: string): Promise<string> => {
    seen.add(dir);
    const digest = createHash('sha256');
    const entries = await limit(() => warehouse.hdfs.list(dir, { signal }));
    // Spark reads no hidden file, but does read a partition whose column begins with `_`.
    const visible = entries.filter((entry) => !/^(\.|_[^=]*$)/.test(entry.name));
    const lines = visible.map(async ({ name: entry, type, length, modified }) =>
      type === 'file' ? `${entry} ${length} ${modified}` : `${entry}/ ${await walk(`${dir}/${entry}`)}`,
    );
    return digest.update((await Promise.all(lines)).join('\n')).digest('hex');
  };
  const list = async (location: string | undefined): Promise<string | undefined> => {
    const path = location === undefined ? undefined : hdfsPathOf(warehouse, location);
    if (path === undefined) return undefined;
    // A path that WebHDFS does not have may be a pattern, or on another cluster.
    const isPlain = isWithin(path, warehouse.namespace.root) && !/[*?[{%]/.test(path);
    return isPlain || (await warehouse.hdfs.stat(path, { signal })) ? walk(path) : undefined;
  };

  const listings = await Promise.all([locations[0], ...locations.slice(1)].map(list));
  if (!partitioned || listings.includes(undefined)) return listings;

  // Partitions can be added by hand, over files that were already there or that lie elsewhere.
  const sql = warehouse.sql({ signal });
  const table = warehouse.namespace.table(name);
  const home = hdfsPathOf(warehouse, locations[0] ?? '');
  try {
    const partitions = await listPartitions(sql, table);
    for (const partition of partitions.filter((path) => !seen.has(`${home}/${path}`)))
      listings.push(await list((await describeTable(sql, table, specOf(partition)))?.location));
    return [...listings, ...partitions];
  } catch (error) {
    if (error instanceof StatementError && !isTransient(error)) return [undefined];
    throw error;
  }
}

function specOf(partition: string): string {
  const unescape = (text: string): string =>
    text.replace(/%([\dA-F]{2})/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  const pairs = partition.split('/').map((pair) => pair.split('=').map(unescape));
  return `partition (${pairs.map(([key = '', value = '']) => `${quoteIdentifier(key)} = ${quoteString(value)}`).join(', ')})`;
}
