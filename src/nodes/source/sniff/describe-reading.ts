import type { Source } from '../spec/source-spec.js';
import { contradictionsOf, decimalMarkOf, describeContradictions } from './conventions.js';
import { excerpt } from './excerpt.js';
import type { Match } from './match-columns.js';
import type { Sniffed } from './sniff.js';
import type { Evidence } from './text-format.js';

/** What a user should know of how a file was read, as sentences. */
export function describeReading(
  sniffed: Pick<Sniffed, 'layout' | 'units' | 'match' | 'sample' | 'headerless'>,
  evidence: Evidence,
  source: Source,
  encodingNotes: readonly string[],
): string[] {
  const { layout, units, match } = sniffed;
  const { encoding, dates, unclearDate } = evidence;
  const isOverruled = contradictionsOf(evidence, source).some(
    ({ key, basis }) => key !== 'decimal_mark' && basis === 'hint',
  );
  return [
    layout !== undefined && `No header: read as the layout ${layout}.`,
    units !== undefined && `Skipped the units under the header, ${excerpt(units)}.`,
    encoding && `Read as ${encoding}.`,
    ...encodingNotes,
    dates && !isOverruled && `Dates are ${dates.replace('_', ' ')}.`,
    !dates && unclearDate && `Dates such as ${unclearDate} are read as the source declares.`,
    evidence.decimal === ',' && decimalMarkOf(evidence, source) === ',' && 'Numbers have decimal commas.',
    ...describeContradictions(evidence, source),
    ...describeLookalikes(sniffed),
    ...describeColumns(sniffed.headerless ? { ...match, ignored: [] } : match),
  ].filter((note) => typeof note === 'string');
}

export function describeColumns({ derived, absent, ignored }: Match): string[] {
  return [
    derived.length > 0 && `Derived: ${list(derived.map(({ name }) => name))}.`,
    absent.length > 0 && `Missing, so NULL: ${list(absent.map(({ name }) => name))}.`,
    ignored.length > 0 && `Ignored: ${list(ignored)}.`,
  ].filter((note) => typeof note === 'string');
}

/** Text is kept as it is, so a value that only looks like another would fail to join without a word. */
function describeLookalikes({ sample, match }: Pick<Sniffed, 'sample' | 'match'>): string[] {
  const places = [...match.fields].filter(([{ type }]) => type.family === 'string').map(([, at]) => at);
  const texts = sample.flatMap(({ fields }) => places.flatMap((at) => fields[at] ?? []));
  const decomposed = texts.find((text) => /\p{M}/u.test(text) && text.normalize('NFC').length < text.length);
  const unbroken = texts.find((text) => text.includes('\u00a0'));
  return [
    decomposed &&
      `${excerpt(decomposed)} has its accents as separate characters, so it does not equal the same word as typed. To join on it, save the file in Unicode's form NFC.`,
    unbroken &&
      `${excerpt(unbroken)} has a no-break space, which is kept. To join on it, use \`replace(column, '\\u00a0', ' ')\`.`,
  ].filter((note) => note !== undefined);
}

function list(names: readonly string[]): string {
  return names.map((name) => name.replace(/\p{Cc}+/gu, ' ').slice(0, 60)).join(', ');
}
