import { quoteString } from '../../../sql/quote.js';
import type { NewSegment } from '../../../warehouse/version.js';
import { counted } from '../../../wording.js';
import type { BuildContext } from '../../build.js';
import { convertBinary } from '../binary/convert-binary.js';
import { describeUnreadable, matchBinary } from '../binary/match-binary.js';
import { isBinary, type BinaryPart } from '../binary/open-views.js';
import { partsDir, type NamedPart } from '../landing/manifest.js';
import { isWhole, storedSizes } from '../landing/part-files.js';
import { describeAmbiguity } from '../sniff/conventions.js';
import { columnMatcher, describeMisfit } from '../sniff/match-columns.js';
import type { Source } from '../spec/source-spec.js';
import { accountOf } from './accounts.js';
import { storedColumns } from './columns.js';
import { convertParts, type Converted as ConvertedParts } from './convert/convert-parts.js';
import type { SegmentParts } from './merge-segments.js';
import type { Account } from './source-details.js';

/** Parts as rows and rejects. */
export interface Converted {
  accounts: Account[];
  /** The rows of held-back parts may still be in these. */
  rows: SegmentParts[];
  rejects: SegmentParts[];
}

const DAMAGED = 'Its copy in HDFS is missing or damaged. Unload it and load it again.';

/** Converts parts into at most one new segment of rows and one of rejects. */
export async function convertFiles(
  source: Source,
  parts: readonly NamedPart[],
  context: BuildContext,
): Promise<Converted> {
  context.progress(`converting ${counted(parts.length, 'file')}`);
  const misfits = await findMisfits(source, parts, context);
  const fitting = parts.filter(({ id }) => !misfits.has(id));
  const text = await convertParts(
    source,
    fitting.filter((part) => !isBinary(part)),
    context,
  );
  const binary = await convertBinary(source, fitting.filter(isBinary), context);
  for (const [id, why] of binary.damaged) misfits.set(id, why);
  const result = together([text, binary]);
  const accounts = parts.map((part) =>
    accountOf(part, source, result.tallies.get(part.id), misfits.get(part.id)),
  );
  const rejects = await storeRejects(source, result.rejects, accounts, context);
  const rowCounts = [...result.tallies].map(([id, tally]): [string, number] => [id, tally.rows]);
  const rows = await storeRows(source, result.rowDirs, rowCounts, context);
  await result.discard();
  return { accounts, rows, rejects };
}

function together(results: readonly ConvertedParts[]): ConvertedParts {
  const rejects = results.flatMap((result) => result.rejects ?? []);
  return {
    tallies: new Map(results.flatMap(({ tallies }) => [...tallies])),
    rowDirs: results.flatMap(({ rowDirs }) => rowDirs),
    rejects: rejects.length > 0 ? rejects.join('\nunion all\n') : undefined,
    async discard() {
      for (const result of results) await result.discard();
    },
  };
}

function whyBinaryMisfits({ header, binary }: BinaryPart, source: Source): string | undefined {
  const matched = matchBinary(source, header, binary.types);
  return describeMisfit(matched.match) ?? describeUnreadable(matched, header);
}

/** The source may have changed since a part was landed, and the part may have been deleted. Neither stops the others. */
async function findMisfits(
  source: Source,
  parts: readonly NamedPart[],
  { warehouse, signal }: BuildContext,
): Promise<Map<string, string>> {
  const sizes = await storedSizes(warehouse.hdfs, partsDir(warehouse, source.name), signal);
  const matcher = columnMatcher(source);
  const misfits = new Map<string, string>();
  for (const part of parts) {
    const damage = isWhole(part, sizes) ? undefined : DAMAGED;
    const misfit =
      damage ??
      (isBinary(part)
        ? whyBinaryMisfits(part, source)
        : (describeMisfit(matcher(part.header, part.format === 'json')) ??
          describeAmbiguity(part.evidence, source)));
    if (misfit !== undefined) misfits.set(part.id, misfit);
  }
  return misfits;
}

async function storeRejects(
  source: Source,
  query: string | undefined,
  accounts: readonly Account[],
  { segments }: BuildContext,
): Promise<SegmentParts[]> {
  if (query === undefined) return [];
  const failed = accounts.filter(({ rejects }) => rejects > 0);
  const names = failed.map(({ id, file }) => `(${quoteString(id)}, ${quoteString(file)})`);
  const segment = await segments.create(
    `${source.name}_rejects`,
    `select /*+ broadcast(names) */ file, _reason as reason, _value as value, _raw as raw, _part
from (${query}) left join (values ${names.join(', ')}) names(_part, file) using (_part)`,
  );
  return [
    withParts(
      segment,
      failed.map(({ id, rejects }) => [id, rejects]),
    ),
  ];
}

/** The rows are already Parquet, so they are moved and not written again. */
async function storeRows(
  source: Source,
  [first, ...others]: readonly string[],
  counts: readonly [part: string, rows: number][],
  { warehouse: { hdfs }, segments, signal }: BuildContext,
): Promise<SegmentParts[]> {
  if (first === undefined) return [];
  const id = segments.allocate(source.name);
  await hdfs.rename(first, segments.path(id), { signal });
  for (const dir of others) {
    for (const { name } of await hdfs.list(dir, { signal }))
      await hdfs.rename(`${dir}/${name}`, `${segments.path(id)}/${name}`, { signal });
  }
  return [withParts(await segments.register(id, storedColumns(source)), counts)];
}

function withParts(segment: NewSegment, counts: readonly [part: string, rows: number][]): SegmentParts {
  return {
    segment: { ...segment, rows: counts.reduce((sum, [, rows]) => sum + rows, 0) },
    parts: new Map(counts.filter(([, rows]) => rows > 0)),
    leaving: [],
  };
}
