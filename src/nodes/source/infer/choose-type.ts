import type { Json } from '../json/landed-record.js';
import { excerpt } from '../sniff/excerpt.js';
import { arrayOf, mapOf, structOf, typeNamed, type ColumnType } from '../spec/column-type.js';
import { looseKey } from '../spec/field-path.js';
import { snakeCase } from './column-names.js';
import { numberType } from './number-type.js';
import { readDate } from './read-date.js';
import { readNumber } from './read-number.js';
import { textsOf, type Spelling } from './spelling.js';

export interface Circumstances {
  spelling: Spelling;
  /** No row was left out of the sample. */
  isWhole: boolean;
  isJson: boolean;
}

export interface Choice {
  type: ColumnType;
  comment?: string;
}

type JsonObject = Record<string, Json>;

const STRING = typeNamed('string');
/** An object with more keys than this is taken to have data for keys. */
const MAX_FIELDS = 100;
const MAX_DEPTH = 10;
const DAY_NAME = /(^|_)(date|day|dt|dob|datum|on)(_|$)|date$/;

/** The narrowest type that holds these values and that others like them are unlikely to break. `name` is in snake case. */
export function chooseType(name: string, all: readonly Json[], given: Circumstances, depth = 0): Choice {
  const values = all.filter((value) => value !== null);
  if (values.length === 0) return { type: STRING, comment: 'The sample has no value for it.' };
  if (!values.some((value) => typeof value === 'object')) return scalarType(name, values, given);
  if (depth < MAX_DEPTH && values.every((value) => Array.isArray(value)))
    return { type: arrayOf(chooseType(name, values.flat(), given, depth + 1).type) };
  if (depth < MAX_DEPTH && values.every(isObject))
    return { type: objectType(name, values, given, depth + 1) };
  return { type: STRING, comment: 'Its values differ in kind, so they are kept as text.' };
}

function objectType(
  name: string,
  objects: readonly JsonObject[],
  given: Circumstances,
  depth: number,
): ColumnType {
  const byKey = new Map<string, Json[]>();
  for (const [key, value] of objects.flatMap((object) => Object.entries(object))) {
    if (!byKey.get(key)?.push(value)) byKey.set(key, [value]);
  }
  const keys = [...byKey.keys()];
  const areNames =
    keys.every((key) => /^[a-z_][\w -]*$/i.test(key)) && new Set(keys.map(looseKey)).size === keys.length;
  if (keys.length === 0 || keys.length > MAX_FIELDS || !areNames)
    return mapOf(STRING, chooseType(name, [...byKey.values()].flat(), given, depth).type);
  return structOf(
    [...byKey].map(([key, values]) => ({
      name: key.replace(/[ -]/g, '_'),
      type: chooseType(snakeCase(key), values, given, depth).type,
    })),
  );
}

function scalarType(name: string, values: readonly Json[], given: Circumstances): Choice {
  const texts = textsOf(values.map((value) => (typeof value === 'boolean' ? String(value) : value)));
  if (texts.length === 0) return { type: STRING };
  if (areBooleans(texts, given)) return { type: typeNamed('boolean') };
  const type = dateType(name, texts, given) ?? numberType(name, texts, given);
  return type ? { type } : { type: STRING, comment: describeExceptions(texts, given) };
}

/** `no` alone may be Norway, and a longer file may go on to `maybe`. */
function areBooleans(texts: readonly string[], { isWhole }: Circumstances): boolean {
  const words = new Set(texts.map((text) => text.toLowerCase()));
  if ([...words].every((word) => word === 'true' || word === 'false')) return true;
  return isWhole && words.size === 2 && words.has('yes') && words.has('no');
}

function dateType(
  name: string,
  texts: readonly string[],
  { spelling }: Circumstances,
): ColumnType | undefined {
  const isCompact = (text: string): boolean =>
    readDate(text.replace(/^([12]\d{3})(\d\d)(\d\d)\W?$/, '$1-$2-$3'))?.time === 'none';
  if (DAY_NAME.test(name) && texts.every((text) => /^\d{8}\W?$/.test(text) && isCompact(text)))
    return typeNamed('date');
  const times = new Set<string>();
  for (const text of texts) {
    const moment = readDate(text);
    if (!moment || (moment.short && spelling.dates[moment.short.mark] === undefined)) return undefined;
    times.add(moment.time);
  }
  const hasTime = times.has('other') || (times.has('midnight') && !DAY_NAME.test(name));
  return typeNamed(hasTime ? 'timestamp' : 'date');
}

/** Says what keeps a column of numbers or dates from being one. */
function describeExceptions(texts: readonly string[], { spelling }: Circumstances): string | undefined {
  if (texts.every(readDate))
    return 'Some dates in the sample are day first and some month first, so these are kept as text.';
  const kinds = { numbers: (text: string) => readNumber(text, spelling.decimal), dates: readDate };
  for (const [kind, read] of Object.entries(kinds)) {
    const [odd, ...others] = texts.filter((text) => !read(text));
    if (odd !== undefined && (others.length + 1) * 4 < texts.length)
      return `Most of its values are ${kind}, but not ${excerpt(odd)}. To give it a type, list such values under \`nulls\`.`;
  }
  return undefined;
}

function isObject(value: Json): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
