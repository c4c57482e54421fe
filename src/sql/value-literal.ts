import { UsageError } from '../errors.js';
import type { DataType } from './data-type.js';
import { quoteString } from './quote.js';

const DECIMAL = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
const LONE_SURROGATE = /\p{Surrogate}/u;
const EXACT = new Set(['tinyint', 'smallint', 'int', 'bigint', 'decimal']);

/**
 * A JavaScript value as a literal that comes back as the same value. `target` is the type of the column that it is
 * inserted into: Spark stores no string in a DECIMAL or a DATE, and those are read as strings.
 */
export function valueLiteral(value: unknown, target?: DataType): string {
  const scalar = target?.kind === 'scalar' ? target.name : '';
  if (value === null) return 'null';
  if (typeof value === 'boolean') return String(value);
  if (typeof value === 'string') return textLiteral(value, scalar);
  if (typeof value === 'number') return numberLiteral(value, scalar);
  if (typeof value === 'bigint') return signed(`${value}${BigInt.asIntN(64, value) === value ? 'L' : 'BD'}`);
  if (value instanceof Date) return dateLiteral(value, scalar);
  if (value instanceof Uint8Array) return `X'${Buffer.from(value).toString('hex')}'`;
  if (Array.isArray(value)) {
    const element = target?.kind === 'array' ? target.element : undefined;
    return `array(${Array.from(value, (item) => valueLiteral(item, element)).join(', ')})`;
  }
  if (value instanceof Map) {
    const types = target?.kind === 'map' ? target : undefined;
    const pairs = [...value].flatMap(([key, item]) => [
      valueLiteral(key, types?.key),
      valueLiteral(item, types?.value),
    ]);
    return `map(${pairs.join(', ')})`;
  }
  if (isPlainObject(value)) return structLiteral(value, target);
  const what =
    typeof value === 'object'
      ? `An instance of ${value.constructor.name}`
      : `A value of type ${typeof value}`;
  throw new UsageError(`${what} cannot be written in SQL.`);
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  return [Object.prototype, null].includes(Object.getPrototypeOf(value) as object | null);
}

function textLiteral(text: string, scalar: string): string {
  if (LONE_SURROGATE.test(text)) {
    throw new UsageError('A string holds half of a surrogate pair, which UTF-8 cannot store.');
  }
  if (scalar === 'decimal' && DECIMAL.test(text)) return signed(`${text}BD`);
  return /^(?:date|timestamp(?:_ntz)?)$/.test(scalar) ? `${scalar} ${quoteString(text)}` : quoteString(text);
}

function numberLiteral(value: number, scalar: string): string {
  if (!Number.isFinite(value)) return `double('${value}')`;
  if (scalar.endsWith('int') && !Number.isInteger(value)) {
    throw new UsageError(`${value} is not a whole number, and a column of ${scalar} would cut it.`);
  }
  if (EXACT.has(scalar)) return signed(`${value}BD`);
  if (Object.is(value, -0)) return '(-0.0D)';
  return signed((value | 0) === value ? String(value) : `${value}D`);
}

function dateLiteral(date: Date, scalar: string): string {
  if (Number.isNaN(date.getTime())) throw new UsageError('An invalid Date cannot be written in SQL.');
  const text = date.toISOString();
  return scalar === 'timestamp_ntz' ? `timestamp_ntz '${text.slice(0, -1)}'` : `timestamp '${text}'`;
}

/** Spark stores a struct's fields by position, so they go in the column's order. */
function structLiteral(value: Record<string, unknown>, target: DataType | undefined): string {
  const fields =
    target?.kind === 'struct' ? target.fields : Object.keys(value).map((name) => ({ name, type: undefined }));
  const extra = Object.keys(value).find((key) => !fields.some(({ name }) => name === key));
  if (extra !== undefined) throw new UsageError(`The struct has no field \`${extra}\`.`);
  const pairs = fields.flatMap(({ name, type }) => [
    quoteString(name),
    valueLiteral(Object.hasOwn(value, name) ? (value[name] ?? null) : null, type),
  ]);
  return `named_struct(${pairs.join(', ')})`;
}

/** In brackets, because `a -?` with a negative value would begin a comment. */
function signed(literal: string): string {
  return literal.startsWith('-') ? `(${literal})` : literal;
}
