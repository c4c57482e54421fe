import { quoteIdentifier } from '../../../sql/quote.js';

export interface StructField {
  name: string;
  type: ColumnType;
}

export type ColumnType = { sql: string } & (
  | { family: 'string' | 'boolean' | 'integer' | 'float' | 'date' | 'timestamp' | 'binary' }
  | { family: 'decimal'; scale: number }
  | { family: 'array'; element: ColumnType }
  | { family: 'map'; key: ColumnType; value: ColumnType }
  | { family: 'struct'; fields: StructField[] }
);

export const TYPE_NAMES =
  'string, boolean, tinyint, smallint, int, bigint, float, double, "decimal(p,s)" (in quotes), date, timestamp, binary, ' +
  'array<type>, "map<type,type>", "struct<name:type,...>"';

const SYNONYMS = new Map([
  ['integer', 'int'],
  ['long', 'bigint'],
  ['decimal', 'decimal(10,0)'],
]);
const SIMPLE = ['string', 'boolean', 'date', 'timestamp', 'binary'] as const;
const TOKEN = /`(?:[^`]|``)+`|decimal\s*\([\d\s,]*\)|[\p{L}\p{N}_]+|\S/giu;

/** A type as Spark spells it. Undefined if it is none. */
export function parseColumnType(given: string): ColumnType | undefined {
  const tokens = [...(given.match(TOKEN) ?? [])];
  return scalarType(given) ?? wholeType(tokens);
}

/** For a name that the code itself spells. */
export function typeNamed(sql: string): ColumnType {
  const type = parseColumnType(sql);
  if (!type) throw new TypeError(`${sql} is no type.`);
  return type;
}

export function arrayOf(element: ColumnType): ColumnType {
  return { family: 'array', sql: `array<${element.sql}>`, element };
}

export function mapOf(key: ColumnType, value: ColumnType): ColumnType {
  return { family: 'map', sql: `map<${key.sql},${value.sql}>`, key, value };
}

export function structOf(fields: StructField[]): ColumnType {
  const spelled = fields.map(
    ({ name, type }) => `${/^[a-z_]\w*$/i.test(name) ? name : quoteIdentifier(name)}:${type.sql}`,
  );
  return { family: 'struct', sql: `struct<${spelled.join(',')}>`, fields };
}

export function isNumeric({ family }: ColumnType): boolean {
  return family === 'integer' || family === 'decimal' || family === 'float';
}

export function hasDate({ family }: ColumnType): boolean {
  return family === 'date' || family === 'timestamp';
}

export function isNested({ family }: ColumnType): boolean {
  return family === 'array' || family === 'map' || family === 'struct';
}

export function hasMap(type: ColumnType): boolean {
  if (type.family === 'array') return hasMap(type.element);
  return type.family === 'struct' ? type.fields.some((field) => hasMap(field.type)) : type.family === 'map';
}

function scalarType(given: string): ColumnType | undefined {
  const name = given.toLowerCase().replace(/\s/g, '');
  const sql = SYNONYMS.get(name) ?? name;
  const family = SIMPLE.find((simple) => simple === sql);
  if (family) return { family, sql };
  if (/^(tiny|small|big)?int$/.test(sql)) return { family: 'integer', sql };
  if (sql === 'float' || sql === 'double') return { family: 'float', sql };
  const match = /^decimal\((\d+)(?:,(\d+))?\)$/.exec(sql);
  const precision = Number(match?.[1]);
  const scale = Number(match?.[2] ?? 0);
  const fits = precision >= 1 && precision <= 38 && scale <= precision;
  return fits ? { family: 'decimal', sql: `decimal(${precision},${scale})`, scale } : undefined;
}

function wholeType(tokens: string[]): ColumnType | undefined {
  const type = takeType(tokens);
  return tokens.length === 0 ? type : undefined;
}

/** This and the functions below take what they read off the front of `tokens`. */
function takeType(tokens: string[]): ColumnType | undefined {
  const name = tokens.shift()?.toLowerCase();
  if (name === undefined) return undefined;
  if (!take(tokens, '<')) return scalarType(name);
  const type = takeContents(name, tokens);
  return take(tokens, '>') ? type : undefined;
}

function takeContents(container: string, tokens: string[]): ColumnType | undefined {
  if (container === 'struct') return takeStruct(tokens);
  const first = takeType(tokens);
  if (container === 'array') return first && arrayOf(first);
  if (container !== 'map' || !first || isNested(first) || !take(tokens, ',')) return undefined;
  const value = takeType(tokens);
  return value && mapOf(first, value);
}

function takeStruct(tokens: string[]): ColumnType | undefined {
  const fields: StructField[] = [];
  do {
    const written = tokens.shift();
    if (written === undefined || !/^(`.|[\p{L}\p{N}_])/su.test(written)) return undefined;
    const name = written.replace(/^`|`$/g, '').replaceAll('``', '`');
    take(tokens, ':');
    const type = takeType(tokens);
    if (!type || fields.some((other) => other.name.toLowerCase() === name.toLowerCase())) return undefined;
    fields.push({ name, type });
  } while (take(tokens, ','));
  return structOf(fields);
}

function take(tokens: string[], mark: string): boolean {
  return tokens[0] === mark && tokens.shift() !== undefined;
}
