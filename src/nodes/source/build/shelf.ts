import { quoteIdentifier } from '../../../sql/quote.js';
import type { Segments } from '../../../warehouse/segments.js';
import type { Column, Segment } from '../../../warehouse/version.js';
import { isOneOf } from './convert/sql-text.js';

/** A segment, and how many of its rows each part gave. */
export interface Holding {
  segment: Segment;
  parts: Map<string, number>;
  /** Other parts, whose rows are still in it and must leave. */
  leaving: string[];
}

export function keepOnly(holding: Holding, stays: (part: string) => boolean): Holding {
  const parts = new Map([...holding.parts].filter(([id]) => stays(id)));
  return {
    ...holding,
    parts,
    leaving: [...holding.leaving, ...[...holding.parts.keys()].filter((id) => !parts.has(id))],
  };
}

/** A query for the rows that stay. */
export function selectFrom({ segment, leaving }: Holding, list: string, segments: Segments): string {
  return `select ${list} from ${segments.name(segment)}${leaving.length > 0 ? ` where not ${isOneOf('_part', leaving)}` : ''}`;
}

/** The rows of some parts in some segments: what one segment of the next version is made of. */
interface Lot {
  holdings: Holding[];
  parts: Map<string, number>;
  rows: number;
}

/** Once a tier has this many segments they are merged. A tier holds segments of up to eight times the rows of the one below. */
const PER_TIER = 4;
const LOWEST_TIER_ROWS = 16_384;
/** Segments of this size are never merged, so incremental models never see their rows again. */
const SETTLED_ROWS = 8_388_608;
const ROWS_PER_FILE = 1_000_000;

/** Which segments stay as they are, which lose the rows of parts that are gone, and which are merged. */
export function planLots(holdings: readonly Holding[]): Lot[] {
  let lots = holdings.map((holding) => lotOf([holding])).filter(({ rows }) => rows > 0);
  const tierOf = (rows: number): number => Math.max(0, Math.ceil(Math.log2(rows / LOWEST_TIER_ROWS) / 3));
  for (let tier = 0; tier <= tierOf(SETTLED_ROWS); tier++) {
    const peers = lots.filter((lot) => lot.rows < SETTLED_ROWS && tierOf(lot.rows) === tier);
    if (peers.length < PER_TIER) continue;
    const merged = lotOf(peers.flatMap((lot) => lot.holdings));
    lots = [...lots.filter((lot) => !peers.includes(lot)), merged];
  }
  return lots;
}

/** Segments that hold the rows that stay and no others. `columns` are all that a segment stores. */
export async function reshelve(
  table: string,
  columns: readonly Column[],
  all: readonly Holding[],
  segments: Segments,
): Promise<Holding[]> {
  const list = columns.map(({ name }) => quoteIdentifier(name)).join(', ');
  const shelved: Holding[] = [];
  for (const { holdings, parts, rows } of planLots(all)) {
    const [only] = holdings;
    if (only && holdings.length === 1 && only.leaving.length === 0) {
      shelved.push(only);
      continue;
    }
    const selects = holdings.map((holding) => selectFrom(holding, list, segments));
    const files = Math.ceil(rows / ROWS_PER_FILE);
    const segment = await segments.create(
      table,
      `select /*+ coalesce(${files}) */ * from (${selects.join('\nunion all\n')})`,
    );
    shelved.push({ segment: { ...segment, rows }, parts, leaving: [] });
  }
  return shelved;
}

function lotOf(holdings: Holding[]): Lot {
  const parts = holdings.flatMap((holding) => [...holding.parts]);
  return { holdings, parts: new Map(parts), rows: parts.reduce((sum, [, rows]) => sum + rows, 0) };
}
