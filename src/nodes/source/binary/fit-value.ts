// From a value of a file's type to the declared one. Nothing is rounded or cut to fit: such a value becomes NULL.
import { quoteIdentifier, quoteString } from '../../../sql/quote.js';
import { readScalar } from '../build/convert/read-value.js';
import type { Reading } from '../build/convert/reading.js';
import { readNested } from '../build/convert/read-nested.js';
import { isOneOf } from '../build/convert/sql-text.js';
import { isNested, isNumeric, type ColumnType } from '../spec/column-type.js';
import { TYPED_NULLS } from '../spec/spellings.js';
import { NANOS, VOID, type FileField, type FileType } from './file-type.js';
import { fieldNamed } from './match-binary.js';

const JSON_OPTIONS = `map('timestampFormat', "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX", 'timestampNTZFormat', "yyyy-MM-dd'T'HH:mm:ss.SSSSSS")`;

const isExact = (type: string): boolean => /int$|^decimal/.test(type);
const isFloat = (type: FileType): boolean => type === 'float' || type === 'double';
const isMoment = (type: string): boolean => type === 'date' || type.startsWith('timestamp');

/** Whether the value is converted as it is. Any other is read from its text, as a field of a text file is. */
export function isDirect(from: FileType, to: ColumnType): boolean {
  if (typeof from !== 'string' || from === VOID || from === to.sql || to.family === 'string') return true;
  if (to.family === 'binary') return from === 'string';
  if (isNumeric(to)) return isExact(from) || isFloat(from) || from === NANOS;
  return isMoment(from) && isMoment(to.sql);
}

export function textOf(value: string, from: FileType): string {
  if (typeof from !== 'string') return `to_json(${value}, ${JSON_OPTIONS})`;
  return from === 'binary' ? `decode(${value}, 'UTF-8')` : `string(${momentOf(value, from)})`;
}

/** pandas writes a missing number as NaN. */
export function isMissing(value: string, from: FileType, to: ColumnType): string {
  if (isFloat(from) && to.family !== 'float') return `(${value} is null or isnan(${value}))`;
  if (isDirect(from, to)) return `${value} is null`;
  return `(${value} is null or ${isOneOf(`trim(${textOf(value, from)})`, ['', ...TYPED_NULLS])})`;
}

/** `depth` tells the variables of one level from those around it. */
export function fitValue(value: string, from: FileType, to: ColumnType, reading: Reading, depth = 0): string {
  if (from === VOID) return nullOf(to);
  if (from === to.sql) return value;
  if (to.family === 'string') return from === 'binary' ? validText(value) : textOf(value, from);
  if (typeof from !== 'string') return fitNested(value, from, to, reading, depth + 1);
  if (!isDirect(from, to)) return fitText(`trim(${textOf(value, from)})`, to, reading);
  if (to.family === 'binary') return `binary(${value})`;
  if (isNumeric(to)) return isFloat(from) ? fitFloat(value, from, to) : fitExact(value, from, to);
  const moment = `timestamp(${momentOf(value, from)})`;
  if (to.family === 'timestamp') return moment;
  return `if(${moment} = timestamp(date(${moment})), date(${moment}), null)`;
}

function fitText(text: string, to: ColumnType, reading: Reading): string {
  if (!isNested(to)) return readScalar(text, to, reading);
  return readNested(text, to, reading, (item, type) => readScalar(item, type, reading));
}

function validText(bytes: string): string {
  const text = textOf(bytes, 'binary');
  return `if(encode(${text}, 'UTF-8') = ${bytes}, ${text}, null)`;
}

/** Spark's timestamps end at the microsecond. Before 1970 the number is negative, and must still be cut downwards. */
function momentOf(value: string, from: string): string {
  return from === NANOS ? `timestamp_micros(${value} div 1000 - if(${value} % 1000 < 0, 1, 0))` : value;
}

function fitExact(value: string, from: string, to: ColumnType): string {
  const cast = `try_cast(${value} as ${to.sql})`;
  if (to.family === 'float' || !from.startsWith('decimal')) return cast;
  return `if(try_cast(${cast} as ${from}) = ${value}, ${cast}, null)`;
}

/** The noise of a binary fraction, as in 248.60000000000002, is no digit. */
function fitFloat(value: string, from: string, to: ColumnType): string {
  if (to.sql === 'double') return `double(${value})`;
  if (to.sql === 'float')
    return `if(abs(float(${value})) = float('inf') and abs(${value}) < double('inf'), null, float(${value}))`;
  const scale = to.family === 'decimal' ? to.scale : 0;
  const number = from === 'float' ? `double(string(${value}))` : value;
  const cast = `try_cast(${scale === 0 ? `rint(${number})` : number} as ${to.sql})`;
  const noise = `if(abs(${number}) < 1e${12 - scale}, abs(${number}) * 1e-14, 0)`;
  // A cast lets 2^63 through, as the largest bigint.
  const inRange = to.sql === 'bigint' ? ` and ${number} < 9.223372036854775807e18` : '';
  return `if(abs(${number} - double(${cast})) <= ${noise}${inRange}, ${cast}, null)`;
}

function fitNested(
  value: string,
  from: Exclude<FileType, string>,
  to: ColumnType,
  reading: Reading,
  depth: number,
): string {
  const fitAll = (items: string, itemFrom: FileType, itemTo: ColumnType): string => {
    const item = `_item${depth}`;
    const fitted = fitValue(item, itemFrom, itemTo, reading, depth);
    if (fitted === item) return items;
    const fails = `${fitted} is null and not ${isMissing(item, itemFrom, itemTo)}`;
    return `if(exists(${items}, ${item} -> ${fails}), null, transform(${items}, ${item} -> ${fitted}))`;
  };
  if ('array' in from && to.family === 'array') return fitAll(value, from.array, to.element);
  if ('struct' in from && to.family === 'struct') return fitStruct(value, from.struct, to, reading, depth);
  if ('key' in from && to.family === 'map') {
    const keys = fitAll(`map_keys(${value})`, from.key, to.key);
    // Spark fails the whole statement for a key that is NULL or stands twice.
    const soundKeys = `if(size(array_distinct(array_compact(${keys}))) = size(${value}), ${keys}, null)`;
    return `map_from_arrays(${soundKeys}, ${fitAll(`map_values(${value})`, from.value, to.value)})`;
  }
  return isNested(to) ? fitText(textOf(value, from), to, reading) : nullOf(to);
}

function fitStruct(
  value: string,
  from: readonly FileField[],
  to: ColumnType & { family: 'struct' },
  reading: Reading,
  depth: number,
): string {
  const failures = [`${value} is null`];
  const members = to.fields.map(({ name, type }) => {
    const field = fieldNamed(from, name);
    if (!field) return `${quoteString(name)}, ${nullOf(type)}`;
    const given = `${value}.${quoteIdentifier(field.name)}`;
    const fitted = fitValue(given, field.type, type, reading, depth);
    if (fitted !== given) failures.push(`(${fitted} is null and not ${isMissing(given, field.type, type)})`);
    return `${quoteString(name)}, ${fitted}`;
  });
  return `if(${failures.join(' or ')}, null, named_struct(${members.join(', ')}))`;
}

function nullOf(type: ColumnType): string {
  return `cast(null as ${type.sql})`;
}
