import { quoteIdentifier, quoteString } from '../../../../sql/quote.js';
import { columnMatcher, type Match } from '../../sniff/match-columns.js';
import type { Source, SourceColumn } from '../../spec/source-spec.js';
import { MARKS } from '../../sniff/marks.js';
import { hasLostDigits } from './read-number.js';
import { restoreLine, trimField, unquoteField, meansNull } from './read-text.js';
import { anySpelling, plainSpelling, type Steps } from './read-value.js';
import type { Group, Layout } from './reading.js';
import { fitsHeader, isBlank, isOtherHeader, isSameHeader, splitFields } from './split-fields.js';
import { cases, stack, type Layer } from './sql-text.js';

/**
 * A quick pass reads each column in the spelling that its files mostly have, and leaves every line it cannot vouch
 * for. A thorough pass reads those lines again, and says of each that still fails why it does.
 */
export interface Pass {
  name: 'quick' | 'thorough';
  /** A query for the `_part` and `_raw` of a layout's lines. */
  linesOf(layout: Layout): string;
  /** The columns that are read in every spelling even where the files looked plain. */
  failed: ReadonlySet<string>;
  /** How many tasks share the lines of these layouts. */
  tasksFor(layouts: readonly Layout[]): number;
}

/** What a pass makes of a line, in the column `_kind`. */
export const KIND = { row: 'row', left: 'left' } as const;
/** The reason of a line that is skipped, and of one that shows its file to be two. */
export const SKIPPED = '';
export const OTHER_HEADER = 'it is a header with other columns than the first';

interface Field {
  column: SourceColumn;
  /** The name of its text, and whether that stands for NULL. */
  text: string;
  isNull: string;
  steps: Steps;
}
type Fault = readonly [when: string, reason: string, value?: string];
type Verdict = Record<'isRow' | 'raw' | 'reason' | 'value', string>;
type Matched = Layout & { match: Match };

const quoted = ({ name }: SourceColumn): string => quoteIdentifier(name);
const CARRIED = ['_part', '_raw', '_shape', '_derive'];

/**
 * The source's columns, `_part`, `_key` and `_kind`. A line that is no row also has `_raw`, `_value` and `_reason`,
 * which after a quick pass is the list of the columns that failed.
 */
export function typingQuery(source: Source, group: Group, pass: Pass): string {
  const matcher = columnMatcher(source);
  const layouts = group.layouts.map((layout) => ({ ...layout, match: matcher(layout.header) }));
  const fields = [...source.columns, ...source.inputs]
    .filter((column) => layouts.some(({ match }) => match.fields.has(column)))
    .map((column, at): Field => {
      const isPlain = !pass.failed.has(column.name) && !layouts.some((layout) => isUnusual(column, layout));
      const text = `_t${at}`;
      const steps = (isPlain ? plainSpelling : anySpelling)(column, group);
      return { column, text, steps, isNull: meansNull(text, column, source, isPlain) };
    });
  const derived = source.columns.filter((column) =>
    layouts.some(({ match }) => match.derived.includes(column)),
  );

  // Each task writes a file, so small inputs share one. This also keeps Spark from copying the typing into each branch.
  const branches = layouts.map((layout) => splitQuery(layout, group, fields, derived, pass));
  const from = `select /*+ coalesce(${pass.tasksFor(layouts)}) */ * from (${branches.join('\nunion all\n')})`;
  const layers = valueLayers(source, group, fields);
  if (derived.length > 0) layers.push(deriveLayer(source, fields, derived));

  const faults = faultsOf(source, fields, derived);
  const { isRow, raw, reason, value } =
    pass.name === 'quick' ? quickVerdict(faults, fields) : thoroughVerdict(faults);
  layers.push([
    ...source.columns.map(quoted),
    ...['_part', `${keyOf(source)} as _key`],
    `if(${isRow}, null, ${raw}) as _raw`,
    `${reason} as _reason`,
    `string(${value}) as _value`,
    `if(${isRow}, '${KIND.row}', '${KIND.left}') as _kind`,
  ]);
  return stack(from, layers);
}

/** Spark computes `isRow` once, however often one `select` repeats it. */
function quickVerdict(faults: readonly Fault[], fields: readonly Field[]): Verdict {
  const typed = fields.filter(({ column }) => column.type.family !== 'string');
  const others = faults
    .filter(([, , value]) => !typed.some(({ text }) => text === value))
    .map(([when]) => when);
  const failed = typed.map((field) => `if(${hasFailed(field)}, ${quoteString(field.column.name)}, null)`);
  const isRow = cases(
    [...typed.map(hasFailed), ...others].map((when) => [when, 'false']),
    '_shape is null',
  );
  const reason = cases(
    [
      [isRow, 'null'],
      ['_shape is null', `concat_ws(',', ${['null', ...failed].join(', ')})`],
    ],
    "''",
  );
  return { isRow, raw: '_raw', reason, value: 'null' };
}

function thoroughVerdict(faults: readonly Fault[]): Verdict {
  const reason = `coalesce(_shape, ${cases(faults.map(([when, text]) => [when, quoteString(text)]))})`;
  const value = `if(_shape is null, ${cases(faults.map(([when, , text]) => [when, text ?? 'null']))}, null)`;
  return { isRow: `${reason} is null`, raw: restoreLine('_raw'), reason, value };
}

/** One layout's lines as the fields that any layout of the group has. `_shape` is the reason of a line that is no row. */
function splitQuery(
  layout: Matched,
  group: Group,
  fields: readonly Field[],
  derived: readonly SourceColumn[],
  pass: Pass,
): string {
  const { match, header, parts } = layout;
  // A header fails the quick pass by itself, unless all its columns are text.
  const seeksHeader =
    pass.name === 'thorough' || [...match.fields.keys()].every(({ type }) => type.family === 'string');
  // So does a blank row, where a number or a date is required.
  const seeksBlank =
    pass.name === 'thorough' ||
    ![...match.fields.keys()].some(({ type, required }) => required && type.family !== 'string');
  // Spark computes this once for the whole `select`. A layer of its own would copy each field once more.
  const split = splitFields(layout);
  const width = `${header.length} ${header.length === 1 ? 'field' : 'fields'}`;
  const shapes: (Fault | false)[] = [
    seeksBlank && [isBlank(layout), SKIPPED],
    seeksHeader && [isSameHeader(layout), SKIPPED],
    seeksHeader && [isOtherHeader(layout, match, split), OTHER_HEADER],
    parts.some(({ marked }) => marked) && [
      `startswith(_raw, ${quoteString(MARKS.cut)})`,
      'the last line is cut off',
    ],
    [
      `not (${fitsHeader(layout, split)})`,
      `it does not have the ${width} of the header, or a quote is not closed`,
    ],
  ];
  const shape = cases(
    shapes.filter((fault) => fault !== false).map(([when, reason]) => [when, quoteString(reason)]),
  );
  const flags = derived.map((column) => (match.derived.includes(column) ? 'y' : 'n')).join('');
  const field = ({ column, text }: Field): string =>
    `${match.fields.has(column) ? trimField(`${split}[${match.fields.get(column)}]`, group) : 'string(null)'} as ${text}`;
  return stack(pass.linesOf(layout), [
    ['_part', '_raw', `${shape} as _shape`, `'${flags}' as _derive`, ...fields.map(field)],
  ]);
}

function isUnusual(column: SourceColumn, { match, parts }: Matched): boolean {
  return parts.some(({ evidence }) => evidence.unusual.includes(match.fields.get(column) ?? -1));
}

/** From the fields as they stand to their text and, under the column's name, their value. Each layer copies the row. */
function valueLayers(source: Source, group: Group, fields: readonly Field[]): Layer[] {
  const unquoted = fields.map(({ text }) => `${unquoteField(text, group)} as ${text}`);
  const layers = group.quoted || group.marked || group.bareNa ? [[...CARRIED, ...unquoted]] : [];
  const absent = source.columns.filter((column) => !fields.some((field) => field.column === column));

  // The chains end together, so that the many short ones add nothing to the layers of a long one.
  for (let toGo = Math.max(1, ...fields.map(({ steps }) => steps.length)); toGo > 0; toGo--) {
    const values = fields.flatMap(({ column, text, steps, isNull }) => {
      const at = steps.length - toGo;
      const value = steps[at]?.(at === 0 ? text : `${text}_value`, text);
      if (toGo === 1) return [`if(${isNull}, null, ${value ?? text}) as ${quoted(column)}`];
      return value === undefined ? [] : [`${value} as ${text}_value`];
    });
    if (toGo === 1)
      values.push(...absent.map((column) => `cast(null as ${column.type.sql}) as ${quoted(column)}`));
    layers.push([...CARRIED, ...fields.map(({ text }) => text), ...values]);
  }
  return layers;
}

function deriveLayer(source: Source, fields: readonly Field[], derived: readonly SourceColumn[]): Layer {
  const columns = new Set([...source.columns, ...fields.map(({ column }) => column)]);
  const values = [...columns].map((column) => {
    const at = derived.indexOf(column);
    // The user's SQL may end in a comment, so a line break follows it.
    const value = `if(${isDerived(at)}, try_cast((${column.derive}\n) as ${column.type.sql}), ${quoted(column)})`;
    return at < 0 ? quoted(column) : `${value} as ${quoted(column)}`;
  });
  return [...CARRIED, ...fields.map(({ text }) => text), ...values];
}

function isDerived(at: number): string {
  return `substr(_derive, ${at + 1}, 1) = 'y'`;
}

function hasFailed({ column, isNull }: Field): string {
  return `${quoted(column)} is null and not ${isNull}`;
}

function faultsOf(source: Source, fields: readonly Field[], derived: readonly SourceColumn[]): Fault[] {
  const faults: Fault[] = [];
  for (const field of fields) {
    const { name, type, duration } = field.column;
    if (type.family === 'string') continue;
    const lost = `${hasFailed(field)} and ${hasLostDigits(`replace(${field.text}, ',', '.')`)}`;
    if (type.sql === 'bigint')
      faults.push([lost, `${name} has lost digits to a spreadsheet's scientific notation`, field.text]);
    faults.push([
      hasFailed(field),
      `${name} is not a valid ${duration ? `duration in ${duration}` : type.sql}`,
      field.text,
    ]);
  }
  derived.forEach((column, at) => {
    const inputs = column.from.map(quoteIdentifier);
    const when = [
      isDerived(at),
      `${quoted(column)} is null`,
      ...inputs.map((input) => `${input} is not null`),
    ].join(' and ');
    const value = `concat_ws(', ', ${inputs.map((input) => `string(${input})`).join(', ')})`;
    faults.push([when, `${column.name} cannot be derived from ${column.from.join(', ')}`, value]);
  });
  for (const column of source.columns)
    if (column.required) faults.push([`${quoted(column)} is null`, `${column.name} is missing`]);
  for (const { name, sql } of source.rules)
    faults.push([`(${sql}\n) <=> false`, `it breaks the rule ${name}`]);
  return faults;
}

/** The hash passes over a NULL, so which columns are NULL goes into it too. */
function keyOf({ key, columns }: Source): string {
  const optional = columns.filter(({ name, required }) => key.includes(name) && !required);
  return `xxhash64(${[...key.map(quoteIdentifier), ...optional.map((column) => `${quoted(column)} is null`)].join(', ')})`;
}
