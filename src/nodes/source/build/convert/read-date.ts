import { quoteString } from '../../../../sql/quote.js';
import type { DateOrder } from '../../spec/source-spec.js';
import { SERIAL_DATE, SHORT_DATE } from '../../spec/spellings.js';
import { monthNames } from './month-names.js';
import type { Reading } from './reading.js';
import { cases, extract, lookUp, matches, substitute } from './sql-text.js';

const r = String.raw;
const WORD = r`([\p{L}\p{M}]{3,})`;
const YEAR = r`(\d{4}|\d\d)(?![\d:])`;
const WEEKDAY = r`(?:[\p{L}-]+\.?,? )?`;
/** Each pattern, and the groups of its year, month and day. */
const FORMS = {
  yearFirst: [r`^(\d{4}) ?[-/.年년] ?(\d\d?) ?[-/.月월] ?(\d\d?)(?!\d)[日일.]?`, 1, 2, 3],
  compact: [r`^(\d{4})(\d\d)(\d\d)(?:\.0+)?(?!\d)`, 1, 2, 3],
  dayThenName: [
    r`^${WEEKDAY}(\d\d?)(?:st|nd|rd|th|er)?\.?[-/ ]?(?:de |of )?${WORD}\.?,?[-/ ]?(?:de )?${YEAR}`,
    3,
    2,
    1,
  ],
  nameThenDay: [r`^${WEEKDAY}${WORD}\.?[-/ ](\d\d?)(?:st|nd|rd|th)?,?[-/ ]${YEAR}`, 3, 1, 2],
  yearThenName: [r`^(\d{4})[-/ ]${WORD}\.?[-/ ](\d\d?)(?!\d)`, 1, 2, 3],
} as const;
export const TIME = r`^,?[ T]+(\d\d?)[:.](\d\d)(?:[:.](\d\d(?:[.,]\d{1,9})?))?[ \u00a0\u202f]?(?:([AaPp])\.? ?[Mm]\.?)? ?(Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?$`;

/** An array of year, month, day and whatever follows them; NULL for what is no date in this file. */
export function dateParts(text: string, reading: Reading): string {
  const rewrite = (pattern: string, year: number, month: number, day: number): string =>
    substitute(text, pattern, `$${year}|$${month}|$${day}|`);
  const short = (order: DateOrder): string =>
    order === 'day_first' ? rewrite(SHORT_DATE, 4, 3, 1) : rewrite(SHORT_DATE, 4, 1, 3);
  const [first, mark, second] = [1, 2, 3].map((group) => extract(text, SHORT_DATE, group));
  const evident = cases([
    [`int(${first}) > 12`, short('day_first')],
    [`int(${second}) > 12 or int(${first}) = int(${second})`, short('month_first')],
  ]);
  const known = Object.entries(reading.dates).flatMap(([char, order]) =>
    order ? [[`${mark} = ${quoteString(char)}`, short(order)] as const] : [],
  );
  const seconds = `round(double(replace(${text}, ',', '.')) * 86400)`;
  const epoch = reading.serialEpoch === 1904 ? '1904-01-01' : '1899-12-30';
  const moment = `timestamp_ntz '${epoch} 00:00:00' + make_dt_interval(0, 0, 0, ${seconds})`;
  const serial = [matches(text, SERIAL_DATE), `date_format(${moment}, 'y|M|d| H:mm:ss')`] as const;
  const branches = [
    [matches(text, SHORT_DATE), cases(known, evident)] as const,
    ...Object.values(FORMS).map(
      ([pattern, ...groups]) =>
        [matches(text, pattern), rewrite(pattern, groups[0], groups[1], groups[2])] as const,
    ),
    ...(reading.serialDates ? [serial] : []),
  ];
  return `split(${cases(branches)}, '\\\\|', 4)`;
}

export function dateFrom(parts: string): string {
  const short = `int(${parts}[0])`;
  // As POSIX reads two digits: 69 is 1969, and 68 is 2068.
  const year = `if(length(${parts}[0]) = 2, ${short} + if(${short} < 69, 2000, 1900), nullif(${short}, 0))`;
  const month = `coalesce(int(${parts}[1]), int(${lookUp(monthNames(), `lower(${parts}[1])`)}))`;
  return `make_date(${year}, ${month}, int(${parts}[2]))`;
}

/** A date may carry the time of midnight. Any other time would be lost. */
export function isMidnight(parts: string): string {
  const midnight = r`^(?:,?[ T]+(?:00?[:.]00(?:[:.]00(?:[.,]0+)?)?|12[:.]00(?:[:.]00)?[ \u00a0\u202f]?[Aa]\.? ?[Mm]\.?) ?(?:Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?)?$`;
  return matches(`${parts}[3]`, midnight);
}

export function timestampFrom(parts: string): string {
  const rest = `${parts}[3]`;
  const [hour, minute, second, half, zone] = [1, 2, 3, 4, 5].map((group) => extract(rest, TIME, group));
  const hours = cases([
    [`${half} = ''`, `int(${hour})`],
    [`int(${hour}) between 1 and 12`, `int(${hour}) % 12 + if(lower(${half}) = 'p', 12, 0)`],
  ]);
  const offset = substitute(`${zone}`, r`^([-+]\d\d)(\d\d)$`, '$1:$2');
  const time = `concat(' ', ${hours}, ':', ${minute}, ':', coalesce(nullif(replace(${second}, ',', '.'), ''), '00'), ${offset})`;
  return `try_cast(concat(${dateFrom(parts)}, if(${rest} = '', '', ${time})) as timestamp)`;
}
