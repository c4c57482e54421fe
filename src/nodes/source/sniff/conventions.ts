// Which order of dates and which decimal mark hold for a file: what it shows, weighed against what its source declares.
import { Refusal } from '../read/refusal.js';
import type { DateOrder, Source } from '../spec/source-spec.js';
import type { Declared, Evidence, TextFormat } from './text-format.js';

const DATE_KEYS = [
  ['/', 'slash_dates'],
  ['-', 'dash_dates'],
] as const;
const DATE_FLAGS = 'Load it with --dates day-first or --dates month-first';

/** A key of the source that a file's values speak against. */
export interface Contradiction {
  key: 'slash_dates' | 'dash_dates' | 'decimal_mark';
  basis: Evidence['datesBasis'];
}

/** For the dates that have this mark between day and month. Only day-first countries write dots. */
export function dateOrderOf(evidence: Evidence, source: Source, mark: string): DateOrder | undefined {
  const shown = orderShown(evidence, mark);
  if (mark === '.') return shown ?? 'day_first';
  const declared = source[dateKey(mark)];
  return evidence.datesBasis === 'hint' ? (declared ?? shown) : (shown ?? declared);
}

export function decimalMarkOf({ decimal, decimalBasis }: Evidence, source: Source): '.' | ',' | undefined {
  if (decimalBasis === 'outlier') return source.decimal_mark;
  return decimalBasis === 'hint' ? (source.decimal_mark ?? decimal) : (decimal ?? source.decimal_mark);
}

export function contradictionsOf(evidence: Evidence, source: Source): Contradiction[] {
  const differ = (shown?: string, declared?: string): boolean =>
    shown !== undefined && declared !== undefined && shown !== declared;
  const found = DATE_KEYS.filter(([mark, key]) => differ(orderShown(evidence, mark), source[key])).map(
    ([, key]): Contradiction => ({ key, basis: evidence.datesBasis }),
  );
  if (differ(evidence.decimal, source.decimal_mark))
    found.push({ key: 'decimal_mark', basis: evidence.decimalBasis });
  return found.filter(({ basis }) => basis !== 'flag');
}

/** The keys that an older part contradicts, perhaps for a single value. One that kept an unclear value had a flag. */
export function mayBeOutvoted({ evidence, landedWith }: TextFormat, source: Source): Contradiction['key'][] {
  if (landedWith !== undefined) return [];
  return contradictionsOf(evidence, source)
    .map(({ key }) => key)
    .filter((key) => (key === 'decimal_mark' ? evidence.unclearNumber : evidence.unclearDate) === undefined);
}

export function describeContradictions(evidence: Evidence, source: Source): string[] {
  return contradictionsOf(evidence, source).map(({ key, basis }) => {
    const declared = `\`${key}: ${key === 'decimal_mark' ? `'${source[key]}'` : source[key]}\``;
    const flag = key === 'decimal_mark' ? '--decimal' : '--dates';
    return basis === 'hint' || basis === 'outlier'
      ? `It is read with the source's ${declared}, and its values that contradict that are rejects. To read it the other way, load it with ${flag}.`
      : `Its values rule out the source's ${declared}, so it is read the other way. To insist, load it with ${flag}.`;
  });
}

/** What a file shows, under the flags of its load. Refuses the file if its values can still be read in two ways. */
export function settleEvidence(found: Evidence, source: Source, { dates, decimal }: Declared): Evidence {
  const dated: Evidence = dates ? { ...found, dates, datesBasis: 'flag' } : found;
  const evidence: Evidence = decimal ? { ...dated, decimal, decimalBasis: 'flag' } : dated;
  const ambiguity = describeAmbiguity(evidence, source) ?? describeDisputedDates(evidence, source);
  if (ambiguity) throw new Refusal(ambiguity);
  return evidence;
}

/** Why a file's values can be read in two ways, if neither it nor the source settles that. */
export function describeAmbiguity(evidence: Evidence, source: Source): string | undefined {
  const { dates, unclearDate, mixedDates, unclearNumber } = evidence;
  if (!dates && unclearDate !== undefined) {
    if (mixedDates)
      return `Some of its dates are day first and some month first, so \`${unclearDate}\` is ambiguous. ${DATE_FLAGS}.`;
    const mark = markOf(unclearDate);
    if (!dateOrderOf(evidence, source, mark))
      return `The date \`${unclearDate}\` is ambiguous, and no other shows the order of day and month. ${DATE_FLAGS}, or set \`${dateKey(mark)}\` in the source.`;
  }
  if (unclearNumber !== undefined && !decimalMarkOf(evidence, source))
    return `The number \`${unclearNumber}\` is ambiguous: a fraction, or thousands. Load it with --decimal point or --decimal comma, or set \`decimal_mark\` in the source.`;
  return undefined;
}

/** A few dates against the declared order may be errors, or the only ones past the 12th. A load asks which. */
function describeDisputedDates(evidence: Evidence, source: Source): string | undefined {
  const { unclearDate } = evidence;
  const disputed = contradictionsOf(evidence, source).find(
    ({ key, basis }) => key !== 'decimal_mark' && basis === 'hint',
  );
  if (!disputed || unclearDate === undefined) return undefined;
  return `A few of its dates contradict the source's \`${disputed.key}: ${source[disputed.key]}\`, so \`${unclearDate}\` is ambiguous. ${DATE_FLAGS}.`;
}

function orderShown({ dates, dateMarks = '/-.' }: Evidence, mark: string): DateOrder | undefined {
  return dateMarks.includes(mark) ? dates : undefined;
}

function dateKey(mark: string): 'slash_dates' | 'dash_dates' {
  return mark === '/' ? 'slash_dates' : 'dash_dates';
}

function markOf(date: string): string {
  return date.charAt(date.search(/\D/));
}
