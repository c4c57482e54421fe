import { FarehouseError } from '../../errors.js';
import { periodType } from '../../periods.js';
import { quoteIdentifier, quoteString, quoteTable } from '../../sql/quote.js';
import { defineColumn } from '../../warehouse/segments.js';
import type { Column, NewSegment } from '../../warehouse/version.js';
import type { BuildContext, Built, FoundPeriod, FoundTable } from '../build.js';
import type { External } from './external-spec.js';
import { describeColumns, findColumns } from './find-columns.js';
import type { Listing } from './list-folder.js';
import { Probe } from './probe.js';
import { readingOf, usingClause, type Reading } from './reading.js';
import { listingsOf } from './sighting.js';

/** An external without partitions: one segment, whose table is a view of the owner's files or table. */
export async function buildExternal(external: External, context: BuildContext): Promise<Built> {
  const { name, files } = external;
  const { warehouse, sql, segments, previous, sameDefinition } = context;
  const [listing] = files ? listingsOf(context.observed).values() : [];
  if (!files || !listing) {
    const query = `select * from ${quoteTable(name)}`;
    const columns = await describeColumns(sql, query);
    return {
      tables: {
        [name]: {
          columns,
          segments: [await createSegment(name, columns, { query }, context)],
          inCatalog: name,
        },
      },
    };
  }

  const kept =
    (sameDefinition || listing.files.length === 0 ? previous?.tables[name]?.columns : undefined) ?? [];
  const columns = await findColumns(external, files.format, context, { listings: [listing], kept });
  if (listing.files.length === 0)
    return { tables: { [name]: { columns, segments: [] } }, noData: `${listing.path} has no files` };
  const reading = readingOf(files, columns);
  const [fault] = (await findUnreadable(external, reading, [listing], context)).values();
  if (fault !== undefined) throw new FarehouseError(fault);

  // A new table each time, since sessions remember the files of one that they have read.
  const table = segments.allocate(name);
  await sql.execute(
    `create table ${segments.name({ table })} (${reading.stored.map(defineColumn).join(', ')}) ` +
      `using ${usingClause(reading, { recursiveFileLookup: 'true' })} location ${quoteString(warehouse.uri(listing.path))}`,
  );
  const list = columns.map(
    (column) =>
      `${reading.expressions?.[column.name] ?? quoteIdentifier(column.name)} as ${quoteIdentifier(column.name)}`,
  );
  const query = `select ${list.join(', ')} from ${segments.name({ table })}`;
  return {
    tables: {
      [name]: { columns, segments: [await createSegment(name, columns, { query, reads: table }, context)] },
    },
  };
}

/** How the periods of a partitioned external are read. */
export async function openFound(
  external: External,
  context: BuildContext,
  added: readonly FoundPeriod[],
  kept: readonly Column[],
): Promise<FoundTable> {
  const { name, files, partition } = external;
  if (!files || !partition) {
    const columns = await describeColumns(context.sql, `select * from ${quoteTable(name)}`);
    return {
      columns,
      stored: { columns },
      inCatalog: name,
      findUnreadable: () => Promise.resolve(new Map()),
    };
  }

  const all = listingsOf(context.observed);
  const listingOf = ({ location }: FoundPeriod): Listing[] => {
    const listing = location === undefined ? undefined : all.get(location);
    return listing ? [listing] : [];
  };
  const columns = await findColumns(external, files.format, context, {
    listings: added.flatMap(listingOf),
    kept,
  });
  const reading = readingOf(files, columns);
  return {
    columns: [...columns, { name: partition.by, type: periodType(partition.every) }],
    stored: { columns: reading.stored, format: usingClause(reading), expressions: reading.expressions },
    async findUnreadable(periods) {
      const faults = await findUnreadable(external, reading, periods.flatMap(listingOf), context);
      const faultsOf = (period: FoundPeriod): string[] =>
        listingOf(period).flatMap(({ path }) => faults.get(path) ?? []);
      return new Map(periods.flatMap((period) => faultsOf(period).map((fault) => [period.label, fault])));
    },
  };
}

async function findUnreadable(
  external: External,
  reading: Reading,
  listings: readonly Listing[],
  { warehouse, signal }: BuildContext,
): Promise<Map<string, string>> {
  if (listings.length === 0) return new Map();
  const faults = await Probe.with(warehouse, { signal, spark: external.spark }, (probe) =>
    probe.findUnreadable(reading, listings),
  );
  return new Map([...faults].map(([path, fault]) => [path, external.describeAt(['format'], fault)]));
}

/** Its directory stays empty, so that whatever deletes segments never comes near the owner's files. */
async function createSegment(
  name: string,
  columns: readonly Column[],
  { query, reads }: { query: string; reads?: string },
  { warehouse, segments, signal }: BuildContext,
): Promise<NewSegment> {
  const id = segments.allocate(name);
  await warehouse.hdfs.mkdirs(segments.path(id), { signal });
  return { id, table: await segments.createView(id, columns, query), reads };
}
