import type { DataType } from './data-type.js';

/** A cell as the library gives it. */
export type JsValue =
  | null
  | boolean
  | number
  | bigint
  | string
  | Date
  | Uint8Array
  | JsValue[]
  | Map<JsValue, JsValue>
  | { [field: string]: JsValue };

export type Row = Record<string, JsValue>;

interface Scalar {
  /** Its TypeScript type. */
  declared: string;
  /** Reads it from its text in `to_json`. */
  read(text: string): JsValue;
}

const NUMBER: Scalar = { declared: 'number', read: Number };
const TEXT: Scalar = { declared: 'string', read: String };
const TIMESTAMP: Scalar = { declared: 'Date', read: parseTimestamp };

/** One table for the declarations and for the decoding, so that they cannot disagree. */
const SCALARS = new Map<string, Scalar>([
  ['boolean', { declared: 'boolean', read: (text) => text === 'true' }],
  ['tinyint', NUMBER],
  ['smallint', NUMBER],
  ['int', NUMBER],
  ['float', NUMBER],
  ['double', NUMBER],
  ['bigint', { declared: 'bigint', read: BigInt }],
  ['decimal', { declared: 'string', read: plainDecimal }],
  ['timestamp', TIMESTAMP],
  ['timestamp_ntz', TIMESTAMP],
  ['binary', { declared: 'Uint8Array', read: (text) => Buffer.from(text, 'base64') }],
]);

const JSON_KEYS = /^(?:string|(?:var)?char|boolean|(?:tiny|small|big)?int|float|double|decimal|void)$/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|(-?\d[\d.eE+-]*)/g;

export function declaredScalar(name: string): string {
  return (SCALARS.get(name) ?? TEXT).declared;
}

/** Whether `to_json` keeps all of a value. It writes a map's other keys in Spark's internal form. */
export function survivesJson(type: DataType): boolean {
  if (type.kind === 'scalar') return true;
  if (type.kind === 'array') return survivesJson(type.element);
  if (type.kind === 'struct') return type.fields.every((field) => survivesJson(field.type));
  return type.key.kind === 'scalar' && JSON_KEYS.test(type.key.name) && survivesJson(type.value);
}

/** Reads what `to_json` wrote. Numbers are quoted first, since `JSON.parse` would round them. */
export function fromJson(text: string, type: DataType): JsValue {
  const quoted = text.replace(STRING_OR_NUMBER, (match, number?: string) => (number ? `"${number}"` : match));
  return convert(JSON.parse(quoted), type);
}

/** `2022-01-31 10:00:00.123456` in UTC, or the same with `T` and `Z`. A `Date` keeps the milliseconds. */
export function parseTimestamp(text: string): Date {
  const iso = text
    .replace(' ', 'T')
    .replace(/^([+-])(\d+)/, (_, sign: string, year: string) => sign + year.padStart(6, '0'));
  return new Date(iso.endsWith('Z') ? iso : `${iso}Z`);
}

function convert(json: unknown, type: DataType): JsValue {
  if (json === null || json === undefined) return null;
  if (type.kind === 'scalar') return (SCALARS.get(type.name) ?? TEXT).read(`${json as string | boolean}`);
  if (type.kind === 'array') return (json as unknown[]).map((item) => convert(item, type.element));
  const object = json as Record<string, unknown>;
  if (type.kind === 'struct') {
    return Object.fromEntries(
      type.fields.map((field) => [field.name, convert(object[field.name], field.type)]),
    );
  }
  return new Map(
    Object.entries(object).map(([key, item]) => [convert(key, type.key), convert(item, type.value)]),
  );
}

/** Java writes a decimal under a millionth with an exponent. */
function plainDecimal(text: string): string {
  const [, sign, first, rest = '', exponent] = /^(-?)(\d)(?:\.(\d+))?E-(\d+)$/.exec(text) ?? [];
  return exponent === undefined ? text : `${sign}0.${'0'.repeat(Number(exponent) - 1)}${first}${rest}`;
}
