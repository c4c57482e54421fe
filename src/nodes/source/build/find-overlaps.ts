import type { BuildContext } from '../../build.js';
import type { Overlap } from './loaded-files.js';
import { selectFrom, type Holding } from './shelf.js';

/** Up to this many new rows, their keys are sent to each task, and the old rows are only scanned. */
const BROADCAST_ROWS = 1_000_000;

/** Each pair of parts that shares rows, of which one at least is in `fresh`. It reads only the rows' key hashes. */
export async function findOverlaps(
  old: readonly Holding[],
  fresh: Holding,
  { segments, sql }: BuildContext,
): Promise<Overlap[]> {
  const earlier = old.filter(({ parts }) => parts.size > 0);
  if (fresh.parts.size === 0 || fresh.parts.size + earlier.length < 2) return [];
  const keysOf = (holding: Holding): string => selectFrom(holding, '_key, _part', segments);
  const hint = fresh.segment.rows <= BROADCAST_ROWS ? '/*+ broadcast(fresh) */' : '';
  const matching = `select ${hint} * from (${earlier.map(keysOf).join(' union all ')}) old left semi join fresh using (_key)`;
  const keys = `with fresh as (${keysOf(fresh)}),\ncandidates as (select * from fresh${earlier.length > 0 ? ` union all ${matching}` : ''})`;

  // Most loads share nothing, and this is the cheapest way to see that.
  const number = 'xxhash64(_part)';
  const shared = `select _key from candidates group by _key having min(${number}) <> max(${number})`;
  if ((await sql.query(`${keys}\nselect count(*) from (${shared})`)).rows[0]?.[0] === 0n) return [];
  const { rows } = await sql.query(
    `${keys},
counts as (select _key, _part, count(*) as n from candidates where _key in (${shared}) group by all)
select a._part, b._part, sum(least(a.n, b.n)) from counts a join counts b on a._key = b._key and a._part < b._part group by all`,
  );
  return rows
    .map(([a, b, count]): Overlap => [String(a), String(b), Number(count)])
    .filter(([a, b]) => fresh.parts.has(a) || fresh.parts.has(b));
}
