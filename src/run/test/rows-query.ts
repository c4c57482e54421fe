import { grainOf } from '../../periods.js';
import type { YamlPath } from '../../project/parse-yaml.js';
import { parseDataType, quoteFieldNames, type DataType } from '../../sql/data-type.js';
import { quoteIdentifier, quoteString } from '../../sql/quote.js';
import { isPlainObject } from '../../sql/value-literal.js';
import { suggest } from '../../suggest.js';
import { emptyTable } from '../../warehouse/segments.js';
import type { Column } from '../../warehouse/version.js';
import type { TestPlaces } from './test-file.js';

type Row = Readonly<Record<string, unknown>>;

const BITS: Readonly<Record<string, number>> = { tinyint: 8, smallint: 16, int: 32, bigint: 64 };
const TIMESTAMP =
  /^(\d{4}-\d\d-\d\d)(?:[ T](?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,6})?(?: ?(?:Z|[+-]\d\d:\d\d))?)?)?$/;

/** A query for the rows at `path` of a test. A value that its column cannot hold as written is refused at its line. */
export function rowsQuery(
  rows: readonly Row[],
  columns: readonly Column[],
  places: TestPlaces,
  path: YamlPath,
): string {
  if (rows.length === 0) return emptyTable(columns);
  const tuples = rows.map((row, at) => {
    const keys = keysOf(row, columns, places, [...path, at]);
    const values = columns.map(({ name, type }) => {
      const key = keys.get(name.toLowerCase());
      const literal =
        key === undefined ? 'null' : literalOf(row[key], parseDataType(type), places, [...path, at, key]);
      return `cast(${literal} as ${quoteFieldNames(type)})`;
    });
    return `(${['0', ...values].join(', ')})`;
  });
  // Spark would take a row of one struct for a row of that struct's fields, so each begins with a number.
  const names = columns.map(({ name }) => quoteIdentifier(name)).join(', ');
  return `select ${names} from values ${tuples.join(', ')} as given (farehouse_row, ${names})`;
}

/** The keys of a row or struct, by their names in lower case. */
export function keysOf(
  row: Row,
  known: readonly { name: string }[],
  places: TestPlaces,
  path: YamlPath,
): Map<string, string> {
  const names = known.map(({ name }) => name.toLowerCase());
  const unknown = Object.keys(row).find((key) => !names.includes(key.toLowerCase()));
  if (unknown === undefined) return new Map(Object.keys(row).map((key) => [key.toLowerCase(), key]));
  const hint = suggest(unknown, names) || ` There are ${names.join(', ')}.`;
  throw places.refuse(`There is no column \`${unknown}\`.${hint}`, ...path, unknown);
}

/** Each scalar is text, which the cast of the whole value converts. */
function literalOf(value: unknown, type: DataType, places: TestPlaces, path: YamlPath): string {
  const inner = (item: unknown, itemType: DataType, step: PropertyKey): string =>
    literalOf(item, itemType, places, [...path, step]);
  const refuse = (expected: string): Error => places.refuse(`Expected ${expected} here.`, ...path);
  if (value === null) return 'null';
  if (type.kind === 'array') {
    if (!Array.isArray(value)) throw refuse('a list, such as [1, 2],');
    return `array(${value.map((item, at) => inner(item, type.element, at)).join(', ')})`;
  }
  if (type.kind === 'scalar') {
    const text = textOf(value, type.name, places.spellingOf(...path));
    const expected = text === undefined ? `one ${type.name}` : whatIsExpected(text, type);
    if (text === undefined || expected !== undefined) throw refuse(expected ?? type.name);
    return type.name === 'binary' ? `unbase64(${quoteString(text)})` : quoteString(text);
  }
  if (!isPlainObject(value)) throw refuse(`a ${type.kind}, such as { a: 1 },`);
  if (type.kind === 'map') {
    const pairs = Object.entries(value).map(([key, item]) => {
      const literal = literalOf(key, type.key, { ...places, spellingOf: () => key }, [...path, key]);
      // Spark casts a map only if its keys cannot become NULL, so they have their type already.
      return `${keyLiteral(literal, type.key)}, ${inner(item, type.value, key)}`;
    });
    return `map(${pairs.join(', ')})`;
  }
  const keys = keysOf(value, type.fields, places, path);
  const fields = type.fields.map(({ name, type: fieldType }) => {
    const key = keys.get(name.toLowerCase());
    return `${quoteString(name)}, ${key === undefined ? 'null' : inner(value[key], fieldType, key)}`;
  });
  return `named_struct(${fields.join(', ')})`;
}

function keyLiteral(literal: string, type: DataType): string {
  return type.kind === 'scalar' ? `cast(${literal} as ${type.name}${type.sizes ?? ''})` : literal;
}

/** A number is taken as it is written, so that `0.10` and `007` lose nothing. */
function textOf(value: unknown, type: string, spelling: string | undefined): string | undefined {
  if (typeof value === 'string') return value;
  if (typeof value !== 'number' && typeof value !== 'boolean') return undefined;
  return type === 'double' || type === 'float' ? String(value) : (spelling ?? String(value));
}

/** Undefined when the text is a value of the type. A cast would round it, or make it NULL. */
function whatIsExpected(
  text: string,
  { name, sizes }: Extract<DataType, { kind: 'scalar' }>,
): string | undefined {
  const unless = (fits: boolean, expected: string): string | undefined => (fits ? undefined : expected);
  const bits = BITS[name];
  if (bits !== undefined)
    return unless(
      /^[+-]?\d+$/.test(text) && BigInt.asIntN(bits, BigInt(text)) === BigInt(text),
      `a whole number that fits ${name}`,
    );
  if (name.startsWith('timestamp'))
    return unless(
      grainOf(TIMESTAMP.exec(text)?.[1] ?? '') === 'day',
      'a timestamp such as 2024-01-31 23:59:59',
    );
  switch (name) {
    case 'decimal':
      return unless(fitsDecimal(text, sizes), `a number that fits decimal${sizes ?? ''}`);
    case 'double':
    case 'float':
      return unless(/^(NaN|[+-]?(Infinity|(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?))$/.test(text), 'a number');
    case 'boolean':
      return unless(/^(true|false)$/i.test(text), 'true or false');
    case 'date':
      return unless(grainOf(text) === 'day', 'a date such as 2024-01-31');
    case 'binary':
      return unless(Buffer.from(text, 'base64').toString('base64') === text, 'bytes in base64');
    default:
      return undefined;
  }
}

function fitsDecimal(text: string, sizes = '(10,0)'): boolean {
  const [precision = 10, scale = 0] = sizes.match(/\d+/g)?.map(Number) ?? [];
  const [, whole, fraction = ''] = /^[+-]?(?=\.?\d)0*(\d*)(?:\.(\d*?)0*)?$/.exec(text) ?? [];
  return whole !== undefined && whole.length <= precision - scale && fraction.length <= scale;
}
