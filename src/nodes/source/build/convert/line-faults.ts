import { quoteIdentifier, quoteString } from '../../../../sql/quote.js';
import type { SourceColumn } from '../../spec/source-spec.js';
import { columnName, isDerived, type Field, type Plan } from './plan.js';
import { hasLostDigits } from './read-number.js';
import { restoreLine } from './read-text.js';
import { cases } from './sql-text.js';

/** What a pass makes of a line, in the column `_kind`. */
export const KIND = { row: 'row', left: 'left' } as const;
/** The reason of a line that is skipped, and of one that shows its file to be two. */
export const SKIPPED = '';
export const CUT_OFF = 'the last line is cut off';
export const OTHER_HEADER = 'it is a header with other columns than the first';

/** A condition under which a line is a reject. `when` and `value` are SQL. */
export interface Fault {
  when: string;
  reason: string;
  value?: string;
}

/** SQL for whether a line is a row, and for what is kept of one that is not. */
export type Verdict = Record<'isRow' | 'raw' | 'reason' | 'value', string>;

/** In the order in which they are reported. */
export function faultsOf(plan: Plan): Fault[] {
  const { columns, rules } = plan.source;
  return [
    ...plan.fields.filter(isTyped).flatMap(valueFaults),
    ...plan.derived.map((column) => derivationFault(column, plan)),
    ...columns
      .filter(({ required }) => required)
      .map((column) => ({ when: `${columnName(column)} is null`, reason: `${column.name} is missing` })),
    ...rules.map(({ name, sql }) => ({ when: `(${sql}\n) <=> false`, reason: `it breaks the rule ${name}` })),
  ];
}

/** Spark computes `isRow` once, however often one `select` repeats it. */
export function quickVerdict(faults: readonly Fault[], fields: readonly Field[]): Verdict {
  const typed = fields.filter(isTyped);
  const others = faults.filter(({ value }) => !typed.some(({ text }) => text === value));
  const conditions = [...typed.map(hasFailed), ...others.map(({ when }) => when)];
  const isRow = cases(
    conditions.map((when) => [when, 'false']),
    '_shape is null',
  );
  const failed = typed.map((field) => `if(${hasFailed(field)}, ${quoteString(field.column.name)}, null)`);
  const reason = cases(
    [
      [isRow, 'null'],
      ['_shape is null', `concat_ws(',', ${['null', ...failed].join(', ')})`],
    ],
    "''",
  );
  return { isRow, raw: '_raw', reason, value: 'null' };
}

export function thoroughVerdict(faults: readonly Fault[]): Verdict {
  const reason = `coalesce(_shape, ${cases(faults.map((fault) => [fault.when, quoteString(fault.reason)]))})`;
  const value = `if(_shape is null, ${cases(faults.map((fault) => [fault.when, fault.value ?? 'null']))}, null)`;
  return { isRow: `${reason} is null`, raw: restoreLine('_raw'), reason, value };
}

function valueFaults(field: Field): Fault[] {
  const { name, type, duration } = field.column;
  const invalid = {
    when: hasFailed(field),
    reason: `${name} is not a valid ${duration ? `duration in ${duration}` : type.sql}`,
    value: field.text,
  };
  if (type.sql !== 'bigint') return [invalid];
  const shortened = {
    when: `${hasFailed(field)} and ${hasLostDigits(`replace(${field.text}, ',', '.')`)}`,
    reason: `${name} has lost digits to a spreadsheet's scientific notation`,
    value: field.text,
  };
  return [shortened, invalid];
}

function derivationFault(column: SourceColumn, plan: Plan): Fault {
  const inputs = column.from.map(quoteIdentifier);
  const areGiven = inputs.map((input) => `${input} is not null`);
  return {
    when: [isDerived(column, plan), `${columnName(column)} is null`, ...areGiven].join(' and '),
    reason: `${column.name} cannot be derived from ${column.from.join(', ')}`,
    value: `concat_ws(', ', ${inputs.map((input) => `string(${input})`).join(', ')})`,
  };
}

function isTyped({ column }: Field): boolean {
  return column.type.family !== 'string';
}

function hasFailed({ column, isNull }: Field): string {
  return `${columnName(column)} is null and not ${isNull}`;
}
