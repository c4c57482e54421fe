import { quoteIdentifier, quoteString } from '../../sql/quote.js';
import { columnMatcher } from '../match-columns.js';
import type { Source, SourceColumn } from '../source-spec.js';
import { TYPED_NULLS } from '../spellings.js';
import { MARKS } from '../text/marks.js';
import { hasLostDigits } from './read-number.js';
import { anySpelling, plainSpelling } from './read-value.js';
import type { Group } from './reading.js';
import { restoreLine, splitFields, trimField, unquoteField } from './split-fields.js';
import { cases, isOneOf, matches, stack, type Layer } from './sql-text.js';

/**
 * `quick` reads each column in the spelling that the file mostly has, and leaves every line it cannot vouch for.
 * `thorough` reads those lines in every spelling, and says of each that fails why it does.
 */
export type Pass = 'quick' | 'thorough';

/** What a pass makes of a line, in the column `_kind`. */
export const KIND = { row: 'row', left: 'left' } as const;
/** The reason of a line that is skipped, and of one that shows the file to be two. */
export const SKIPPED = '';
export const OTHER_HEADER = 'it is a header with other columns than the first';

interface Field {
  column: SourceColumn;
  /** The names of its text, which is NULL for a NULL, and of its value. */
  text: string;
  value: string;
}
type Fault = readonly [when: string, reason: string, value?: string];

/**
 * Types the lines of `from`, which has the columns `_part` and `_raw`. The result has the source's columns, `_part`,
 * `_key` and `_kind`; `_raw` where the line is no row; and from a thorough pass `_reason` and `_value`.
 */
export function typingQuery(source: Source, group: Group, pass: Pass, from: string): string {
  const match = columnMatcher(source)(group.header);
  const { layers, fields } = readFields(source, group, pass, [...match.fields]);
  const carried = ['_part', '_raw', '_fits', '_blank', ...fields.map(({ text }) => text)];
  const quoted = ({ name }: SourceColumn): string => quoteIdentifier(name);
  layers.push([
    ...carried,
    ...fields.map(({ column, value }) => `${value} as ${quoted(column)}`),
    ...match.absent.map((column) => `cast(null as ${column.type.sql}) as ${quoted(column)}`),
  ]);
  // On a line of its own, since the user's SQL may end in a comment.
  if (match.derived.length > 0)
    layers.push([
      '*',
      ...match.derived.map(
        (column) => `try_cast((${column.derive}\n) as ${column.type.sql}) as ${quoted(column)}`,
      ),
    ]);

  const faults = faultsOf(source, group, fields, match.derived);
  const isAllText = fields.every(({ column }) => column.type.family === 'string');
  const columns = source.columns.map(quoted);
  const header = isHeader(group, fields);
  if (pass === 'quick') {
    const doubts = [
      '_blank',
      ...faults.map(([when]) => when),
      ...(isAllText ? [header.same, header.other] : []),
    ];
    layers.push([
      ...columns,
      '_part',
      '_raw',
      `${cases(
        doubts.map((when) => [when, 'false']),
        'true',
      )} as _is_row`,
    ]);
  } else {
    const reasons: Fault[] = [[`_blank or ${header.same}`, SKIPPED], [header.other, OTHER_HEADER], ...faults];
    const reason = cases(reasons.map(([when, text]) => [when, quoteString(text)]));
    const value = cases(
      faults.map(([when, , text]) => [when, text ?? 'null']),
      'string(null)',
    );
    layers.push(
      [...columns, '_part', '_raw', `${reason} as _reason`, `${value} as _value`],
      ['*', '_reason is null as _is_row'],
    );
  }
  layers.push([
    ...columns,
    '_part',
    `${keyOf(source)} as _key`,
    `if(_is_row, null, ${pass === 'quick' ? '_raw' : restoreLine('_raw')}) as _raw`,
    ...(pass === 'quick' ? [] : ['_reason', '_value']),
    `if(_is_row, '${KIND.row}', '${KIND.left}') as _kind`,
  ]);
  return stack(from, layers);
}

/** The layers from a line to the value of each field that is read. */
function readFields(
  source: Source,
  group: Group,
  pass: Pass,
  read: [SourceColumn, number][],
): { layers: Layer[]; fields: Field[] } {
  const width = group.header.length;
  const extra = Array.from(
    { length: Math.max(...group.widths, width) - width },
    (_, at) => `_fields[${width + at}]`,
  );
  const fits = [
    `size(_fields) in (${group.widths.join(', ')})`,
    ...extra.map((field) => `(${field} is null or ${isOneOf(`trim(${field})`, ['', '""', 'NA'])})`),
  ];
  const isBlank = matches('_raw', String.raw`^[\s",;|\u00a0\ufeff\x00]*+\z`);
  const kept = ['_part', '_raw', '_fits', '_blank'];
  const layers: Layer[] = [
    ['_part', '_raw', `${splitFields('_raw', group)} as _fields`],
    [
      '_part',
      '_raw',
      `${fits.join(' and ')} as _fits`,
      `${isBlank} as _blank`,
      ...read.map(([, at]) => `${trimField(`_fields[${at}]`, group)} as _f${at}`),
    ],
    [
      ...kept,
      ...read.map(
        ([, at]) =>
          `${group.bareNa ? `if(_f${at} = 'NA', null, ${unquoteField(`_f${at}`, group)})` : unquoteField(`_f${at}`, group)} as _u${at}`,
      ),
    ],
    [
      ...kept,
      ...read.map(([column, at]) => `if(${isNull(`_u${at}`, column, source)}, null, _u${at}) as _t${at}`),
    ],
  ];

  const chains = read.map(([column, at]) => {
    const steps = (pass === 'thorough' || group.unusual.has(at) ? anySpelling : plainSpelling)(column, group);
    return { column, steps, text: `_t${at}`, value: `_t${at}` };
  });
  for (let depth = 0; chains.some(({ steps }) => depth < steps.length); depth++) {
    const layer = ['*'];
    for (const chain of chains) {
      const step = chain.steps[depth];
      if (!step) continue;
      const name = `${chain.text}_${depth}`;
      layer.push(`${step(chain.value, chain.text)} as ${name}`);
      chain.value = name;
    }
    layers.push(layer);
  }
  return { layers, fields: chains };
}

function isNull(text: string, { type, nulls }: SourceColumn, source: Source): string {
  const words = ['', ...(nulls ?? (type.family === 'string' ? source.text_nulls : TYPED_NULLS))];
  const longest = Math.max(...words.map((word) => Buffer.byteLength(word)));
  return `octet_length(${text}) <= ${longest} and ${isOneOf(text, words)}`;
}

function faultsOf(
  source: Source,
  group: Group,
  fields: readonly Field[],
  derived: readonly SourceColumn[],
): Fault[] {
  const faults: Fault[] = [];
  if (group.marked) faults.push([`startswith(_raw, ${quoteString(MARKS.cut)})`, 'the last line is cut off']);
  const expected = `${group.header.length} ${group.header.length === 1 ? 'field' : 'fields'}`;
  faults.push([
    'not _fits',
    `it does not have the ${expected} of the header${group.quoted ? ', or a quote is not closed' : ''}`,
  ]);
  for (const { column, text } of fields) {
    const { name, type, required, duration } = column;
    if (required) faults.push([`${text} is null`, `${name} is missing`]);
    if (type.family === 'string') continue;
    const fails = `${quoteIdentifier(name)} is null and ${text} is not null`;
    if (type.sql === 'bigint')
      faults.push([
        `${fails} and ${hasLostDigits(`replace(${text}, ',', '.')`)}`,
        `${name} has lost digits to a spreadsheet's scientific notation`,
        text,
      ]);
    faults.push([fails, `${name} is not a valid ${duration ? `duration in ${duration}` : type.sql}`, text]);
  }
  for (const { name, required, from } of derived) {
    const inputs = from.map(quoteIdentifier);
    const isGiven = required ? [] : inputs.map((input) => `${input} is not null`);
    const value = `concat_ws(', ', ${inputs.map((input) => `string(${input})`).join(', ')})`;
    faults.push([
      [`${quoteIdentifier(name)} is null`, ...isGiven].join(' and '),
      `${name} cannot be derived from ${from.join(', ')}`,
      value,
    ]);
  }
  for (const { name, sql } of source.rules)
    faults.push([`(${sql}\n) is false`, `it breaks the rule ${name}`]);
  return faults;
}

/** Whether a line repeats the header however it is quoted, or has the names of the columns in other places. */
function isHeader({ header, separator }: Group, fields: readonly Field[]): { same: string; other: string } {
  const normal = (text: string): string => `lower(regexp_replace(${text}, '[^\\\\p{L}\\\\p{N}]+', ''))`;
  const at = ({ text }: Field): number => Number(text.slice(2));
  const nameOf = (field: Field): string => normal(quoteString(header[at(field)] ?? ''));
  const same = fields.map((field) => `${normal(field.text)} = ${nameOf(field)}`).join(' and ');
  const required = fields.filter(({ column }) => column.required);
  const telling = required.length > 1 ? required : fields;
  const words = `split(lower(regexp_replace(_raw, ${quoteString(`[^\\p{L}\\p{N}${separator}]+`)}, '')), ${quoteString(`[${separator}]`)})`;
  const names = `array(${telling.map(nameOf).join(', ')})`;
  // A header that was joined to a last line with no line break is a reject like any line with too many fields.
  const other = `size(${words}) < ${2 * header.length - 1} and size(array_except(${names}, ${words})) = 0`;
  return { same: `(${same})`, other: telling.length > 1 ? `(${other})` : 'false' };
}

/** The hash passes over a NULL, so which columns are NULL goes into it too. */
function keyOf({ key, columns }: Source): string {
  const optional = columns.filter(({ name, required }) => key.includes(name) && !required);
  return `xxhash64(${[...key.map(quoteIdentifier), ...optional.map(({ name }) => `${quoteIdentifier(name)} is null`)].join(', ')})`;
}
