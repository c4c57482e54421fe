import { quoteIdentifier } from '../../../sql/quote.js';
import type { Segments } from '../../../warehouse/segments.js';
import type { Column, Segment } from '../../../warehouse/version.js';
import { isOneOf } from './convert/sql-text.js';

/** A segment, and how many of its rows each part gave. */
export interface SegmentParts {
  segment: Segment;
  parts: Map<string, number>;
  /** Other parts, whose rows are still in it and must leave. */
  leaving: string[];
}

/** One segment of the next version, and the segments that it is made from. */
interface PlannedSegment {
  from: SegmentParts[];
  parts: Map<string, number>;
  rows: number;
}

/** Once a tier has this many segments they are merged. A tier holds segments of up to eight times the rows of the one below. */
const PER_TIER = 4;
const LOWEST_TIER_ROWS = 16_384;
/** Segments of this size are never merged, so incremental models never see their rows again. */
const SETTLED_ROWS = 8_388_608;
const ROWS_PER_FILE = 1_000_000;

export function keepOnly(all: readonly SegmentParts[], stays: (part: string) => boolean): SegmentParts[] {
  return all.map(({ segment, parts, leaving }) => ({
    segment,
    parts: new Map([...parts].filter(([id]) => stays(id))),
    leaving: [...leaving, ...[...parts.keys()].filter((id) => !stays(id))],
  }));
}

/** A query for the rows that stay. */
export function selectFrom(
  { segment, leaving }: SegmentParts,
  list: string,
  segments: Pick<Segments, 'name'>,
): string {
  const filter = leaving.length > 0 ? ` where not ${isOneOf('_part', leaving)}` : '';
  return `select ${list} from ${segments.name(segment)}${filter}`;
}

/** Which segments stay as they are, which lose the rows of parts that are gone, and which are merged. */
export function planSegments(all: readonly SegmentParts[]): PlannedSegment[] {
  let planned = all.map((each) => plannedFrom([each])).filter(({ rows }) => rows > 0);
  const tierOf = (rows: number): number => Math.max(0, Math.ceil(Math.log2(rows / LOWEST_TIER_ROWS) / 3));
  for (let tier = 0; tier <= tierOf(SETTLED_ROWS); tier++) {
    const peers = planned.filter(({ rows }) => rows < SETTLED_ROWS && tierOf(rows) === tier);
    if (peers.length < PER_TIER) continue;
    const merged = plannedFrom(peers.flatMap(({ from }) => from));
    planned = [...planned.filter((each) => !peers.includes(each)), merged];
  }
  return planned;
}

/** Segments that hold the rows that stay and no others. `columns` are all that a segment stores. */
export async function mergeSegments(
  table: string,
  columns: readonly Column[],
  all: readonly SegmentParts[],
  segments: Segments,
): Promise<SegmentParts[]> {
  const list = columns.map(({ name }) => quoteIdentifier(name)).join(', ');
  const merged: SegmentParts[] = [];
  for (const { from, parts, rows } of planSegments(all)) {
    const [only] = from;
    if (only && from.length === 1 && only.leaving.length === 0) {
      merged.push(only);
      continue;
    }
    const selects = from.map((each) => selectFrom(each, list, segments));
    const files = Math.ceil(rows / ROWS_PER_FILE);
    const segment = await segments.create(
      table,
      `select /*+ coalesce(${files}) */ * from (${selects.join('\nunion all\n')})`,
    );
    merged.push({ segment: { ...segment, rows }, parts, leaving: [] });
  }
  return merged;
}

/** By part: the id of the segment that holds its rows. */
export function segmentOfParts(all: readonly SegmentParts[]): Map<string, string> {
  return new Map(all.flatMap(({ segment, parts }) => [...parts.keys()].map((id) => [id, segment.id])));
}

function plannedFrom(from: SegmentParts[]): PlannedSegment {
  const parts = from.flatMap((each) => [...each.parts]);
  return { from, parts: new Map(parts), rows: parts.reduce((sum, [, rows]) => sum + rows, 0) };
}
