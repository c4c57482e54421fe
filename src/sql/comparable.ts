import type { DataType } from './data-type.js';
import { quoteIdentifier, quoteString } from './quote.js';

export type Json = string | number | boolean | null | Json[] | { [key: string]: Json };
type Scalar = Extract<DataType, { kind: 'scalar' }>;

const NUMBER = /^(tinyint|smallint|int|bigint|decimal|float|double)$/;

/** The value in a form that Spark can compare and group by: each map is its entries, in order. */
export function comparable(value: string, type: DataType): string {
  return hasMap(type) ? rebuild(value, type, (leaf) => leaf) : value;
}

/** The value with text for each scalar in it, since JSON would round its numbers and times. `fromText` reads it. */
export function asText(value: string, type: DataType): string {
  return rebuild(value, type, (leaf, { name }) =>
    name === 'binary' ? `base64(${leaf})` : `string(${leaf})`,
  );
}

/** The type of what `comparable` gives. */
export function comparableType(type: DataType): DataType {
  if (type.kind === 'scalar') return type;
  if (type.kind === 'array') return { kind: 'array', element: comparableType(type.element) };
  if (type.kind === 'map') return { kind: 'array', element: comparableType(entryOf(type)) };
  return {
    kind: 'struct',
    fields: type.fields.map(({ name, type: inner }) => ({ name, type: comparableType(inner) })),
  };
}

/** SQL for a JSON object of these values. */
export function jsonObject(values: readonly (readonly [name: string, sql: string])[]): string {
  const pairs = values.map(([name, sql]) => `${quoteString(name)}, ${sql}`);
  return pairs.length === 0
    ? `'{}'`
    : `to_json(named_struct(${pairs.join(', ')}), map('ignoreNullFields', 'false'))`;
}

/** What `asText` gave, as a person would write it. A number that JavaScript cannot hold stays text. */
export function fromText(value: Json | undefined, type: DataType, significantDigits?: number): Json {
  const read = (inner: Json | undefined, innerType: DataType): Json =>
    fromText(inner, innerType, significantDigits);
  if (value === undefined || value === null) return null;
  if (typeof value !== 'object')
    return type.kind === 'scalar' ? readScalar(String(value), type, significantDigits) : value;
  if (!Array.isArray(value)) {
    const fields = type.kind === 'struct' ? type.fields : [];
    return Object.fromEntries(fields.map((field) => [field.name, read(value[field.name], field.type)]));
  }
  if (type.kind !== 'map')
    return value.map((item) => (type.kind === 'array' ? read(item, type.element) : item));
  const entries = value.map((item) => read(item, entryOf(type)) as { key: Json; value: Json });
  return Object.fromEntries(
    entries.map(({ key, value: item }) => [typeof key === 'string' ? key : JSON.stringify(key), item]),
  );
}

function readScalar(text: string, { name }: Scalar, significantDigits: number | undefined): Json {
  if (name === 'boolean') return text === 'true';
  const number = Number(text);
  if (!NUMBER.test(name) || !Number.isFinite(number)) return text;
  if (name === 'double' || name === 'float') return Number(number.toPrecision(significantDigits)) + 0;
  const digits = text
    .replace(/(\.\d*?)0+$/, '$1')
    .replace(/\D/g, '')
    .replace(/^0+/, '');
  return digits.length <= 15 ? number : text;
}

function rebuild(
  value: string,
  type: DataType,
  leaf: (value: string, type: Scalar) => string,
  depth = 0,
): string {
  const item = `farehouse_item_${depth}`;
  const inner = (sql: string, innerType: DataType): string => rebuild(sql, innerType, leaf, depth + 1);
  switch (type.kind) {
    case 'scalar':
      return leaf(value, type);
    case 'array':
      return `transform(${value}, ${item} -> ${inner(item, type.element)})`;
    case 'map':
      return `sort_array(transform(map_entries(${value}), ${item} -> ${inner(item, entryOf(type))}))`;
    case 'struct': {
      const fields = type.fields.map(
        ({ name, type: fieldType }) =>
          `${quoteString(name)}, ${inner(`${value}.${quoteIdentifier(name)}`, fieldType)}`,
      );
      return `if(${value} is null, null, named_struct(${fields.join(', ')}))`;
    }
  }
}

function entryOf({ key, value }: Extract<DataType, { kind: 'map' }>): DataType {
  return {
    kind: 'struct',
    fields: [
      { name: 'key', type: key },
      { name: 'value', type: value },
    ],
  };
}

function hasMap(type: DataType): boolean {
  if (type.kind === 'array') return hasMap(type.element);
  return type.kind === 'struct' ? type.fields.some((field) => hasMap(field.type)) : type.kind === 'map';
}
