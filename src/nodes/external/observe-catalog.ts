import { randomUUID } from 'node:crypto';
import pLimit from 'p-limit';
import { hash } from '../../hash.js';
import { describeTable, listPartitions, type TableFacts } from '../../migrate/describe-table.js';
import { hdfsPathOf } from '../../migrate/locations.js';
import { partitionSpec, valuesOfPath } from '../../migrate/partitions.js';
import { quoteIdentifier, quoteString } from '../../sql/quote.js';
import { viewsOf } from '../../warehouse/version.js';
import type { FoundPeriod, Observed } from '../build.js';
import type { External } from './external-spec.js';
import { FolderPattern } from './folder-pattern.js';
import { FolderLister } from './list-folder.js';
import { refused, type ObserveContext } from './sighting.js';

/** The files of a table, or of one of its partitions. */
interface Content {
  /** A partition's, such as `year=2024/month=1`. */
  name: string;
  location: string;
  digest: string;
  isReady: boolean;
}

/** What the owner of a table in the catalog has written so far. */
export async function observeCatalog(external: External, context: ObserveContext): Promise<Observed> {
  const { name, partition, ready } = external;
  const { warehouse, signal, published } = context;
  if (viewsOf(published).includes(name) && warehouse.namespace.name === undefined)
    return refused(
      external,
      [],
      `${name} is a view that Farehouse made. Add \`location\`, or take this file away and run \`farehouse drop ${name}\` first.`,
    );
  const facts = await describeTable(warehouse.sql({ signal }), name);
  if (!facts)
    return refused(
      external,
      [],
      `There is no table ${name} in the catalog. To read files in HDFS, add \`location\` and \`format\`.`,
    );
  if (partition && !facts.partitioned)
    return refused(external, ['partition'], `${name} has no partitions in the catalog.`);
  if (facts.isView || !facts.isFiles) {
    if (ready !== undefined || partition)
      return refused(
        external,
        [partition ? 'partition' : 'ready'],
        `${name} is not made of files that Farehouse can list.`,
      );
    // Its changes cannot be seen, so it always counts as changed.
    return { stamp: randomUUID() };
  }

  const names = facts.partitioned ? await listPartitions(warehouse.sql({ signal }), name) : [''];
  const read = contentReader(external, facts, context);
  if (partition) return observePeriods(external, partition, names, read);
  const contents = await Promise.all(names.map(read));
  const unready = contents.find(({ isReady }) => !isReady);
  const stamp = hash([facts.columns, contents.map(({ digest }) => digest)]);
  return { stamp, awaited: unready && `${unready.location}/${ready}` };
}

/** A partition may lie anywhere, and be pointed elsewhere at any time, so the catalog is asked about each. */
function contentReader(
  { name: table, ready }: External,
  facts: TableFacts,
  { warehouse, signal }: ObserveContext,
): (name: string) => Promise<Content> {
  const lister = new FolderLister(warehouse.hdfs, signal);
  const limit = pLimit(warehouse.project.settings.threads);
  const sql = warehouse.sql({ signal });
  return async (name) => {
    const { location = '' } =
      name === ''
        ? facts
        : ((await limit(() => describeTable(sql, table, partitionSpec(valuesOfPath(name))))) ?? {});
    const path = hdfsPathOf(warehouse.profile, decodeLocation(location));
    const { digest, isReady } =
      path === undefined
        ? { digest: randomUUID(), isReady: ready === undefined }
        : await lister.list(path, ready);
    return {
      name,
      location: decodeLocation(location),
      digest: hash([name, location, digest, facts.columns]),
      isReady,
    };
  };
}

/** The catalog gives a location as a URI. */
function decodeLocation(location: string): string {
  try {
    return decodeURIComponent(location);
  } catch {
    return location;
  }
}

async function observePeriods(
  external: External,
  { path, every }: NonNullable<External['partition']>,
  names: readonly string[],
  read: (name: string) => Promise<Content>,
): Promise<Observed> {
  const pattern = new FolderPattern(path, every);
  const byLabel = new Map<string, { name: string; part: string }[]>();
  for (const name of names) {
    const match = matchName(pattern, name);
    if (match) byLabel.set(match.label, [...(byLabel.get(match.label) ?? []), { name, part: match.part }]);
  }
  if (byLabel.size === 0 && names.length > 0)
    return refused(
      external,
      ['partition', 'path'],
      `No partition of ${external.name} is named like ${path}. It has ${names.slice(0, 3).join(', ')}. Set \`partition.path\` to match.`,
    );

  const periods = await Promise.all(
    [...byLabel].map(async ([label, members]): Promise<FoundPeriod> => {
      const contents = await Promise.all(members.map(({ name }) => read(name)));
      const where = `(${[...new Set(members.map(({ part }) => conditionOf(part)))].join(' or ')})`;
      return {
        label,
        digest: hash(contents.map(({ digest }) => digest)),
        isReady: contents.every(({ isReady }) => isReady),
        picked: {
          where,
          names: contents.map(({ name }) => name),
          folders: contents.map(({ location }) => location),
        },
      };
    }),
  );
  return { stamp: hash(periods.filter(({ isReady }) => isReady).map(({ digest }) => digest)), periods };
}

/** A table may have other partition columns before and after those of the period. */
function matchName(pattern: FolderPattern, name: string): { label: string; part: string } | undefined {
  const steps = name.split('/');
  for (let at = 0; at + pattern.depth <= steps.length; at++) {
    const part = steps.slice(at, at + pattern.depth).join('/');
    const label = pattern.labelOf(part);
    if (label !== undefined) return { label, part };
  }
  return undefined;
}

function conditionOf(part: string): string {
  const pairs = Object.entries(valuesOfPath(part));
  return pairs.map(([column, value]) => `${quoteIdentifier(column)} = ${quoteString(value)}`).join(' and ');
}
