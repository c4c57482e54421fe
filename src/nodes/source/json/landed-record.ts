import { MARKS } from '../sniff/marks.js';
import { looseKey } from '../spec/field-path.js';
import { SEPARATOR } from './record-fields.js';

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|(-?\d[\d.eE+-]*|NaN|-?Infinity)/g;

/** A number is a string of its digits, and then `MARKS.number`. */
export type Json = string | boolean | null | Json[] | { [key: string]: Json };

/** The JSON of each field, which is empty where the record lacks the key. Undefined for a line that is no record. */
export function fieldsOfLine(line: string): string[] | undefined {
  return line.startsWith(MARKS.unparsed) || line.startsWith(MARKS.cut) ? undefined : line.split(SEPARATOR);
}

export function parseField(field: string | undefined): Json {
  if (!field) return null;
  const quoted = field.replace(STRING_OR_NUMBER, (all, number?: string) =>
    number ? `"${number}${MARKS.number}"` : all,
  );
  return JSON.parse(quoted) as Json;
}

export function valueAt(value: Json, [name, ...rest]: readonly string[]): Json {
  if (name === undefined) return value;
  if (value === null || typeof value !== 'object' || Array.isArray(value)) return null;
  const found = Object.entries(value).find(([key]) => looseKey(key) === looseKey(name));
  return found ? valueAt(found[1], rest) : null;
}
