// Which parts share rows, by the hashes of their keys. Nothing here pairs each part with every other.
import { quoteString } from '../../../sql/quote.js';
import type { BuildContext } from '../../build.js';
import { selectFrom, type SegmentParts } from './merge-segments.js';
import type { Overlap } from './source-details.js';

export interface Compared {
  /** These were compared with each other before. */
  old: readonly SegmentParts[];
  added: readonly SegmentParts[];
  /** The ids of all their parts, the earliest first. */
  order: readonly string[];
}

/** A set of parts, and the number of keys that just these have, each as often as `counts` says. */
export interface SharedKeys {
  counts: Map<string, number>;
  keys: number;
}

type Context = Pick<BuildContext, 'segments' | 'sql'>;

/** For each part, only this many of the earlier parts that it overlaps are named. */
export const MAX_PARTNERS = 3;
/** Up to this many new rows, their keys are sent to each task, and the old rows are only scanned. */
const BROADCAST_ROWS = 1_000_000;

/** For each added part, a few earlier ones that it shares rows with. Old parts count as earlier. */
export async function findOverlaps(compared: Compared, context: Context): Promise<Overlap[]> {
  const isAdded = new Set(compared.added.flatMap(({ parts }) => [...parts.keys()]));
  const old = compared.order.filter((id) => !isAdded.has(id));
  const order = [...old, ...compared.order.filter((id) => isAdded.has(id))];
  const counts = await countsQuery({ ...compared, order }, context);
  if (counts === undefined) return [];
  const { rows } = await context.sql.query(
    `${counts},
firsts as (select * from (select *, row_number() over (partition by _key order by place) as nth from counts) where nth <= ${MAX_PARTNERS}),
candidate_pairs as (
  select a.place as earlier, b.place as later, row_number() over (partition by b.place order by count(*) desc, a.place) as nth
  from firsts a join counts b on a._key = b._key and a.place < b.place where b.place >= ${old.length} group by a.place, b.place),
wanted as (select /*+ broadcast(p) */ p.earlier, p.later, b._key, b.n from candidate_pairs p join counts b on b.place = p.later where p.nth <= ${MAX_PARTNERS})
select earlier, later, sum(least(a.n, w.n)) from wanted w join counts a on a._key = w._key and a.place = w.earlier group by all`,
  );
  return rows.map(([earlier, later, count]) => [idAt(order, earlier), idAt(order, later), Number(count)]);
}

/** Each set of parts that has keys in common. */
export async function findSharedKeys(compared: Compared, context: Context): Promise<SharedKeys[]> {
  const counts = await countsQuery(compared, context);
  if (counts === undefined) return [];
  const { rows } = await context.sql.query(
    `${counts},
sets as (select array_join(sort_array(collect_list(concat(place, ':', n))), ',') as members from counts group by _key)
select members, count(*) from sets group by members`,
  );
  return rows.map(([members, keys]) => {
    const entries = String(members)
      .split(',')
      .map((member) => member.split(':'));
    return {
      counts: new Map(entries.map(([place, count]) => [idAt(compared.order, place), Number(count)])),
      keys: Number(keys),
    };
  });
}

/** A `with` clause whose `counts` says how often each part has each shared key. Undefined when no key is shared. */
async function countsQuery(
  { old, added, order }: Compared,
  { segments, sql }: Context,
): Promise<string | undefined> {
  const earlier = old.filter(({ parts }) => parts.size > 0);
  const fresh = added.filter(({ parts }) => parts.size > 0);
  const freshParts = fresh.reduce((sum, { parts }) => sum + parts.size, 0);
  if (freshParts === 0 || freshParts + earlier.length < 2) return undefined;

  const keysOf = (some: readonly SegmentParts[]): string =>
    some.map((each) => selectFrom(each, '_key, _part', segments)).join(' union all ');
  const freshRows = fresh.reduce((sum, { segment }) => sum + segment.rows, 0);
  const hint = freshRows <= BROADCAST_ROWS ? '/*+ broadcast(fresh) */' : '';
  const matching = ` union all select ${hint} * from (${keysOf(earlier)}) old left semi join fresh using (_key)`;
  const keys = `with fresh as (${keysOf(fresh)}),\ncandidates as (select * from fresh${earlier.length > 0 ? matching : ''})`;

  // Most loads share nothing, and this is the cheapest way to see that.
  const shared =
    'select _key from candidates group by _key having min(xxhash64(_part)) <> max(xxhash64(_part))';
  if ((await sql.query(`${keys}\nselect count(*) from (${shared})`)).rows[0]?.[0] === 0n) return undefined;
  return `${keys},
places as (select posexplode(split(${quoteString(order.join())}, ',')) as (place, _part)),
counts as (
  select /*+ broadcast(places) */ _key, place, count(*) as n from candidates join places using (_part)
  where _key in (${shared}) group by all)`;
}

function idAt(order: readonly string[], place: unknown): string {
  const id = order[Number(place)];
  if (id === undefined) throw new Error(`No part has the place ${String(place)}.`);
  return id;
}
