// How the sampled files spell numbers and dates, which a source declares once for all its columns.
import { excerpt } from '../sniff/excerpt.js';
import { MARKS } from '../sniff/marks.js';
import type { DateOrder } from '../spec/source-spec.js';
import { TYPED_NULLS } from '../spec/spellings.js';
import type { Json } from '../json/landed-record.js';
import { readDate } from './read-date.js';
import { readNumber, type DecimalMark } from './read-number.js';
import type { SampledColumn, Setting } from './sample.js';

export interface Spelling {
  decimal: DecimalMark;
  /** By the mark between day and month. Undefined where the columns disagree. */
  dates: Record<string, DateOrder | undefined>;
  settings: Setting[];
}

const NULLS = new Set(TYPED_NULLS);

/** The different texts among some values, without those that stand for NULL in a column that is not text. */
export function textsOf(values: readonly Json[]): string[] {
  const texts = values.flatMap((value) => (typeof value === 'string' ? value.trim() : []));
  return [...new Set(texts)].filter((text) => text !== '' && !NULLS.has(text));
}

/** `isContinental` when the fields are separated by semicolons, which suggests decimal commas and the day first. */
export function spellingOf(
  columns: readonly Pick<SampledColumn, 'values'>[],
  isContinental: boolean,
): Spelling {
  const texts = columns.map(({ values }) => textsOf(values));
  const decimal = decimalMarkOf(texts, isContinental);
  const slash = dateOrderOf(texts, '/', 'slash_dates', isContinental ? 'day_first' : 'month_first');
  const dash = dateOrderOf(texts, '-', 'dash_dates', 'day_first');
  return {
    decimal: decimal.value,
    dates: { '/': slash.value, '-': dash.value, '.': 'day_first' },
    settings: [decimal, slash, dash].flatMap(({ setting }) => setting ?? []),
  };
}

interface Decision<T> {
  value: T;
  setting?: Setting;
}

function decimalMarkOf(columns: readonly string[][], isContinental: boolean): Decision<DecimalMark> {
  const key = 'decimal_mark';
  const readable = (mark: DecimalMark): string[][] =>
    columns.filter((texts) => texts.every((text) => readNumber(text, mark)));
  const points = readable('.');
  const commas = readable(',');
  const lead = commas.length - points.length;
  if (lead > 0) return { value: ',', setting: { key, value: ',' } };
  const unclear = points
    .flat()
    .find(
      (text) =>
        (isContinental ? /\d[.,]\d{3}\D?$/ : /\d,\d{3}\D?$/).test(text) && !text.endsWith(MARKS.number),
    );
  if (unclear === undefined) return { value: '.' };
  if (lead < 0) return { value: '.', setting: { key, value: '.' } };
  const value = isContinental ? ',' : '.';
  const comment = `A guess: ${excerpt(unclear)} is ambiguous, a fraction or thousands. Check it, and write '${isContinental ? '.' : ','}' if that is the decimal mark.`;
  return { value, setting: { key, value, comment } };
}

function dateOrderOf(
  columns: readonly string[][],
  mark: string,
  key: string,
  guess: DateOrder,
): Decision<DateOrder | undefined> {
  const dates = columns
    .filter((texts) => texts.every(readDate))
    .flat()
    .map((text) => ({ text, short: readDate(text)?.short }))
    .filter(({ short }) => short?.mark === mark);
  const [example] = dates;
  if (!example) return { value: undefined };
  const other = guess === 'day_first' ? 'month_first' : 'day_first';
  const [value, ...also] = ([guess, other] as const).filter((order) =>
    dates.every(({ short }) => short?.orders.includes(order)),
  );
  if (value === undefined) return { value };
  const comment = `A guess: dates such as ${excerpt(example.text)} are ambiguous, and none shows the order of day and month. Check it, and write ${other} if that is right.`;
  return { value, setting: { key, value, comment: also.length > 0 ? comment : undefined } };
}
