import * as z from 'zod';
import { FarehouseError } from '../../errors.js';
import { describeAt, type SourceFile } from '../../project/source-file.js';
import { isDataType, quoteFieldNames } from '../../sql/data-type.js';
import { isNumericType } from '../../sql/numeric-type.js';
import { quoteIdentifier, quoteString } from '../../sql/quote.js';
import { suggest } from '../../suggest.js';
import type { Column } from '../../warehouse/version.js';

const description = z.string().trim();
const type = z
  .string()
  .trim()
  .refine(isDataType, 'expected a type such as bigint, decimal(12,2) or array<string>');

/** A column's name to its description, or to its type and description. */
export const declaredColumnsSchema = z
  .record(
    z.string(),
    z.union([description, z.strictObject({ type: type.optional(), description: description.optional() })]),
  )
  .default({});

type DeclaredColumns = z.infer<typeof declaredColumnsSchema>;

export interface DeclaredType extends Column {
  /** In the model's file. */
  offset: number;
}

const WHOLE_NUMBER = /^(tinyint|smallint|int|integer|bigint|byte|short|long)$/i;

export function descriptionsOf(columns: DeclaredColumns): Record<string, string> {
  const entries = Object.entries(columns).flatMap(([name, column]) => {
    const text = typeof column === 'string' ? column : column.description;
    return text === undefined ? [] : [[name, text] as const];
  });
  return Object.fromEntries(entries);
}

export function declaredTypes(columns: DeclaredColumns, offsetOf: (name: string) => number): DeclaredType[] {
  return Object.entries(columns).flatMap(([name, column]) =>
    typeof column === 'string' || column.type === undefined
      ? []
      : [{ name, type: column.type, offset: offsetOf(name) }],
  );
}

/** A select list over a query's columns that gives each its declared type. A value that does not fit fails the query. */
export function withDeclaredTypes(
  { file, types }: { file: SourceFile; types: readonly DeclaredType[] },
  columns: readonly Column[],
): string[] {
  const names = columns.map(({ name }) => name.toLowerCase());
  const absent = types.find(({ name }) => !names.includes(name.toLowerCase()));
  if (absent) {
    const message = `The query has no column \`${absent.name}\`.${suggest(absent.name, names)}`;
    throw new FarehouseError(describeAt(file, absent.offset, message));
  }
  return columns.map((column) => {
    const declared = types.find(({ name }) => name.toLowerCase() === column.name.toLowerCase());
    return declared
      ? `${strictCast(column, declared.type)} as ${quoteIdentifier(column.name)}`
      : quoteIdentifier(column.name);
  });
}

/** A plain cast gives NULL for what does not fit, wraps a number that is too large, and cuts a fraction off. */
function strictCast(column: Column, type: string): string {
  const value = quoteIdentifier(column.name);
  const cast = `try_cast(${value} as ${quoteFieldNames(type)})`;
  const [, length] = /^(?:var)?char\((\d+)\)$/i.exec(type) ?? [];
  const misfits = [`${value} is not null and ${cast} is null`];
  if (WHOLE_NUMBER.test(type) && isNumericType(column.type)) misfits.push(`${cast} <> ${value}`);
  if (length !== undefined) misfits.push(`length(${cast}) > ${length}`);
  const message = `concat('The value ', string(${value}), ${quoteString(` does not fit the column ${column.name}, which is declared as ${type}.`)})`;
  return `case when ${misfits.join(' or ')} then raise_error(${message}) else ${cast} end`;
}
