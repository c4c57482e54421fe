import type { BuildContext } from '../../build.js';
import type { Column } from '../../../warehouse/version.js';
import { accountOf } from './accounts.js';
import type { Account } from './loaded-files.js';
import { partsDir, type NamedPart } from '../landing/manifest.js';
import { columnMatcher, describeMisfit } from '../sniff/match-columns.js';
import { filesOf } from '../landing/part-files.js';
import type { Holding } from './shelf.js';
import type { Source } from '../spec/source-spec.js';
import { describeDoubt } from '../sniff/doubts.js';
import { lookUp } from './convert/sql-text.js';
import { typeParts } from './convert/type-parts.js';

const text = (name: string): Column => ({ name, type: 'string' });
export const REJECT_COLUMNS = ['file', 'reason', 'value', 'raw'].map(text);
/** Beyond its public columns, a segment stores which part each row came from, and a hash of the row's key. */
export const STORED_REJECT_COLUMNS = [...REJECT_COLUMNS, text('_part')];

export function publicColumns(source: Source): Column[] {
  return source.columns.map(({ name, type }) => ({ name, type: type.sql }));
}

export function storedColumns(source: Source): Column[] {
  return [...publicColumns(source), text('_part'), { name: '_key', type: 'bigint' }];
}

export interface Added {
  accounts: Account[];
  /** With the rows of held-back parts still in it. */
  rows: Holding | undefined;
  rejects: Holding | undefined;
}

/** Types parts into one new segment of rows and one of rejects. */
export async function addParts(
  source: Source,
  parts: readonly NamedPart[],
  context: BuildContext,
): Promise<Added> {
  const { warehouse, segments, signal } = context;
  const { hdfs } = warehouse;
  const misfits = await findMisfits(source, parts, context);
  const typed = await typeParts(
    source,
    parts.filter(({ id }) => !misfits.has(id)),
    context,
  );
  const accounts = parts.map((part) =>
    accountOf(part, source, typed.tallies.get(part.id), misfits.get(part.id)),
  );
  const holding = (segment: { id: string; table: string }, counts: [string, number][]): Holding => ({
    segment: { ...segment, rows: counts.reduce((sum, [, rows]) => sum + rows, 0) },
    parts: new Map(counts.filter(([, rows]) => rows > 0)),
    leaving: [],
  });

  const added: Added = { accounts, rows: undefined, rejects: undefined };
  if (typed.rejects !== undefined) {
    const failed = accounts.filter(({ rejects }) => rejects > 0);
    const file = lookUp(
      failed.map(({ id, file }) => [id, file]),
      '_part',
    );
    const query = `select ${file} as file, _reason as reason, _value as value, _raw as raw, _part from (${typed.rejects})`;
    added.rejects = holding(
      await segments.create(`${source.name}_rejects`, query),
      failed.map(({ id, rejects }) => [id, rejects]),
    );
  }
  // The rows are already Parquet, so they are moved and not written again.
  const [first, ...others] = typed.rowDirs;
  if (first !== undefined) {
    const id = segments.allocate(source.name);
    await hdfs.rename(first, segments.path(id), { signal });
    for (const dir of others) {
      for (const { name } of await hdfs.list(dir, { signal }))
        await hdfs.rename(`${dir}/${name}`, `${segments.path(id)}/${name}`, { signal });
    }
    added.rows = holding(
      await segments.register(id, storedColumns(source)),
      [...typed.tallies].map(([part, { rows }]) => [part, rows]),
    );
  }
  await typed.discard();
  return added;
}

/** The source may have changed since a part was landed, and the part may have been deleted. Neither stops the others. */
async function findMisfits(
  source: Source,
  parts: readonly NamedPart[],
  { warehouse, signal }: BuildContext,
): Promise<Map<string, string>> {
  const misfits = new Map<string, string>();
  if (parts.length === 0) return misfits;
  const landed = await warehouse.hdfs.list(partsDir(warehouse, source.name), { signal });
  const sizes = new Map(landed.map(({ name, length }) => [name, length]));
  const matcher = columnMatcher(source);
  for (const part of parts) {
    const { id, header, evidence } = part;
    const damage = filesOf(part).every(({ name, bytes }) => sizes.get(name) === bytes)
      ? undefined
      : 'Its copy in HDFS is missing or damaged. Unload it and load it again.';
    const misfit = damage ?? describeMisfit(matcher(header)) ?? describeDoubt(evidence, source);
    if (misfit !== undefined) misfits.set(id, misfit);
  }
  return misfits;
}
