import type { Evidence } from '../landing/manifest.js';
import type { Source } from '../spec/source-spec.js';
import { declaredOrder } from './date-votes.js';

/** Why a file's values can be read in two ways, if neither it nor the source settles that. */
export function describeDoubt(evidence: Evidence, source: Source): string | undefined {
  const { dates, unclearDate, mixedDates, decimal, unclearNumber } = evidence;
  if (!dates && unclearDate !== undefined) {
    const flags = 'Load it with --dates day-first or --dates month-first';
    if (mixedDates)
      return `Some of its dates are day first and some month first, so \`${unclearDate}\` is ambiguous. ${flags}.`;
    const mark = /\D/.exec(unclearDate)?.[0] ?? '';
    if (!declaredOrder(source, mark)) {
      const key = mark === '/' ? 'slash_dates' : 'dash_dates';
      return `The date \`${unclearDate}\` is ambiguous, and no other shows the order of day and month. ${flags}, or set \`${key}\` in the source.`;
    }
  }
  if (!decimal && unclearNumber !== undefined && !source.decimal_mark)
    return `The number \`${unclearNumber}\` is ambiguous: a fraction, or thousands. Load it with --decimal point or --decimal comma, or set \`decimal_mark\` in the source.`;
  return undefined;
}
