import type { Source } from '../spec/source-spec.js';
import { contradictionsOf, decimalMarkOf, describeContradictions } from './conventions.js';
import { excerpt } from './excerpt.js';
import type { Sniffed } from './sniff.js';
import type { Evidence } from './text-format.js';

/** What a user should know of how a file was read, as sentences. */
export function describeReading(
  sniffed: Sniffed,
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
    match.derived.length > 0 && `Derived: ${list(match.derived.map(({ name }) => name))}.`,
    match.absent.length > 0 && `Missing, so NULL: ${list(match.absent.map(({ name }) => name))}.`,
    match.ignored.length > 0 && !sniffed.headerless && `Ignored: ${list(match.ignored)}.`,
  ].filter((note) => typeof note === 'string');
}

function list(names: readonly string[]): string {
  return names.map((name) => name.replace(/\p{Cc}+/gu, ' ').slice(0, 60)).join(', ');
}
