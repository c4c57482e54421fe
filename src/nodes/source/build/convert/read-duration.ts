import type { SourceColumn } from '../../spec/source-spec.js';
import { cases, extract, matches, substitute } from './sql-text.js';

const r = String.raw;
const SECONDS = { seconds: 1, minutes: 60, hours: 3600 } as const;
const SECOND = r`(\d+(?:[.,]\d+)?)`;
/** Each has four groups: days, hours, minutes and seconds. */
const FORMS = [
  r`(?i)^P(?=.*\d)(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:${SECOND}S)?)?$`,
  // .NET, Python and pandas put days before a clock time, and spreadsheets let the hours pass 24.
  r`^(?:(\d+)(?:\.| days?,? |d ))?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?$`,
  r`^()(\d+)\.([0-5]\d)\.([0-5]\d)$`,
  r`(?i)^(?=\d)(?:(\d+) ?d(?:ays?)?,? ?)?(?:(\d+) ?h(?:ours?|rs?)?,? ?)?(?:(\d+) ?m(?:inutes?|ins?)?,? ?)?(?:${SECOND} ?s(?:econds?|ecs?)?)?$`,
];
const TIME_OF_DAY = r`(?i)^(1[0-2]|0?[1-9]):([0-5]\d)(?::([0-5]\d))?[ \u202f]?([AP])M$`;

/** An array of days, hours, minutes and seconds; NULL for a bare number, or for what is no duration. */
export function durationParts(text: string): string {
  const hours = `int(${extract(text, TIME_OF_DAY)}) % 12 + if(upper(${extract(text, TIME_OF_DAY, 4)}) = 'P', 12, 0)`;
  const branches = [
    ...FORMS.map((form) => [matches(text, form), substitute(text, form, '0$1|0$2|0$3|0$4')] as const),
    [
      matches(text, TIME_OF_DAY),
      `concat('0|', ${hours}, ${substitute(text, TIME_OF_DAY, '|$2|0$3')})`,
    ] as const,
  ];
  return `cast(split(replace(${cases(branches)}, ',', '.'), '\\\\|') as array<double>)`;
}

/** As a number's text, in the column's unit. A bare number is in that unit, unless it is a spreadsheet's share of a day. */
export function durationNumber(
  parts: string,
  number: string,
  { duration = 'seconds', type }: SourceColumn,
): string {
  const seconds = `((${parts}[0] * 24 + ${parts}[1]) * 60 + ${parts}[2]) * 60 + ${parts}[3]`;
  const inUnit = (value: string): string =>
    `string(try_cast((${value}) / ${SECONDS[duration]} as decimal(30, 15)))`;
  const isShare = type.family === 'integer' ? matches(number, r`^(?:0\.\d*[1-9]|\d\.\d{4,}[1-9])`) : 'false';
  return cases(
    [
      [`${parts} is not null`, inUnit(seconds)],
      [isShare, inUnit(`round(double(${number}) * 86400)`)],
    ],
    number,
  );
}

/** For the plain spelling, `P1DT2H29M`, and a unit that minutes divide into. */
export function plainDuration(text: string, { duration = 'seconds', type }: SourceColumn): string {
  const before = (letter: string, others: string): string =>
    `if(contains(${text}, '${letter}'), int(${[...others].reduce((rest, other) => `substring_index(${rest}, '${other}', -1)`, `substring_index(${text}, '${letter}', 1)`)}), 0)`;
  const minutes = `(${before('D', 'P')} * 24 + ${before('H', 'T')}) * 60 + ${before('M', 'TH')}`;
  return duration === 'hours'
    ? `cast(null as ${type.sql})`
    : `try_cast((${minutes}) * ${60 / SECONDS[duration]} as ${type.sql})`;
}
