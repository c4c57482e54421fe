// Arrays, maps and structs are read from JSON a level at a time, so that each value in them is held to its type.
import { quoteString } from '../../../../sql/quote.js';
import { MARKS } from '../../sniff/marks.js';
import { isNested, type ColumnType, type StructField } from '../../spec/column-type.js';
import { looseKey, WORD_BREAKS } from '../../spec/field-path.js';
import { TYPED_NULLS } from '../../spec/spellings.js';
import { exactNumber } from './read-number.js';
import type { Reading } from './reading.js';
import { bind, isOneOf, substitute } from './sql-text.js';

const r = String.raw;
/** All up to the next number that is not a whole one, and that number. */
const NEXT_FRACTION = r`\G((?:[^"\dNI-]++|"[^"\\]*+(?:\\.[^"\\]*+)*+"|-?\d++(?![.eE])|-(?![\dI]))*+)(-?\d[\d.eE+-]*+|NaN|-?Infinity)`;

/** The value of a text as a type that is not nested, or NULL. */
export type ReadScalar = (text: string, type: ColumnType) => string;

interface Level {
  reading: Reading;
  readScalar: ReadScalar;
  /** Tells the variables of this level from those around it. */
  depth: number;
}

/** NULL unless the JSON text and all that is in it fit the type. */
export function readNested(json: string, type: ColumnType, reading: Reading, readScalar: ReadScalar): string {
  return bind(quoteFractions(json), '_json', (text) =>
    valueOf(text, type, { reading, readScalar, depth: 0 }),
  );
}

/** The text of a field within a JSON text, or NULL if there is none. */
export function textAtPath(
  json: string,
  path: readonly string[],
  type: ColumnType,
  reading: Reading,
): string {
  const found = path.reduce(
    (outer, name) => bind(parseObject(outer), '_object', (object) => fieldOf(object, name, true)),
    quoteFractions(json),
  );
  return bind(found, '_found', (text) => withoutQuotedFractions(text, type, reading));
}

/** Spark would pass these through a double and lose digits, so they become strings with a mark. */
function quoteFractions(json: string): string {
  return substitute(json, NEXT_FRACTION, `$1"$2${MARKS.number}"`);
}

function withoutQuotedFractions(text: string, type: ColumnType, reading: Reading): string {
  const restored = substitute(text, `"([^"]*)${MARKS.number}"`, '$1');
  return `if(contains(${text}, '${MARKS.number}'), ${exactNumber(restored, type, reading)}, ${text})`;
}

function valueOf(text: string, type: ColumnType, outer: Level): string {
  const level = { ...outer, depth: outer.depth + 1 };
  if (type.family === 'array') return arrayFrom(text, type.element, level);
  if (type.family === 'map') return mapFrom(text, type.key, type.value, level);
  if (type.family === 'struct') return structFrom(text, type.fields, level);
  const plain = withoutQuotedFractions(text, type, level.reading);
  if (type.family === 'string') return plain;
  return bind(`trim(${plain})`, `_text${level.depth}`, (trimmed) => level.readScalar(trimmed, type));
}

function arrayFrom(json: string, element: ColumnType, level: Level): string {
  const items = `if(startswith(${json}, '[') and endswith(${json}, ']'), from_json(${json}, 'array<string>'), null)`;
  return bind(items, `_items${level.depth}`, (texts) => valuesOf(texts, element, level));
}

function mapFrom(json: string, key: ColumnType, value: ColumnType, level: Level): string {
  return bind(parseObject(json), `_object${level.depth}`, (object) =>
    bind(valuesOf(`map_keys(${object})`, key, level), `_keys${level.depth}`, (keys) => {
      // Spark fails the whole statement for a key that is NULL or stands twice.
      const areSound = `size(array_distinct(array_compact(${keys}))) = size(${keys})`;
      return `map_from_arrays(if(${areSound}, ${keys}, null), ${valuesOf(`map_values(${object})`, value, level)})`;
    }),
  );
}

function structFrom(json: string, fields: readonly StructField[], level: Level): string {
  const keys = fields.map(({ name }) => looseKey(name));
  const isDistinct = (name: string): boolean => keys.filter((key) => key === looseKey(name)).length === 1;
  const textsOf = (object: string): string =>
    `array(${fields.map(({ name }) => fieldOf(object, name, isDistinct(name))).join(', ')})`;
  const checked = (texts: string): string => {
    const values = fields.map(
      ({ name, type }, at) => `${quoteString(name)}, ${valueOf(`${texts}[${at}]`, type, level)}`,
    );
    return bind(`named_struct(${values.join(', ')})`, `_struct${level.depth}`, (struct) => {
      const failures = fields.map(({ name, type }, at) =>
        hasFailed(`${texts}[${at}]`, `${struct}[${quoteString(name)}]`, type),
      );
      return `if(${texts} is null or ${failures.join(' or ')}, null, ${struct})`;
    });
  };
  return bind(parseObject(json), `_object${level.depth}`, (object) =>
    bind(`if(${object} is null, null, ${textsOf(object)})`, `_texts${level.depth}`, checked),
  );
}

/** An array of texts as values, or NULL if one does not fit. */
function valuesOf(texts: string, type: ColumnType, level: Level): string {
  const item = `_item${level.depth}`;
  const values = `transform(${texts}, ${item} -> ${valueOf(item, type, level)})`;
  if (type.family === 'string') return values;
  return bind(values, `_values${level.depth}`, (all) => {
    const failures = `zip_with(${texts}, ${all}, (_given, _read) -> ${hasFailed('_given', '_read', type)})`;
    return `if(array_contains(${failures}, true), null, ${all})`;
  });
}

function hasFailed(text: string, value: string, type: ColumnType): string {
  const nulls = isNested(type) ? [''] : ['', ...TYPED_NULLS, `NaN${MARKS.number}`];
  return `(${value} is null and ${text} is not null and not ${isOneOf(`trim(${text})`, nulls)})`;
}

function parseObject(json: string): string {
  const object = `if(startswith(_source, '{') and endswith(_source, '}'), from_json(_source, 'map<string,string>'), null)`;
  return bind(json, '_source', () => object);
}

/** Of a key that stands twice, the last counts, as it does in a record. */
function fieldOf(object: string, name: string, mayBeLoose: boolean): string {
  const last = (test: string): string =>
    `try_element_at(filter(map_entries(${object}), _entry -> ${test}), -1)`;
  const exact = last(`_entry.key = ${quoteString(name)}`);
  const loose = last(`lower(translate(_entry.key, '${WORD_BREAKS}', '')) = ${quoteString(looseKey(name))}`);
  return `${mayBeLoose ? `coalesce(${exact}, ${loose})` : exact}.value`;
}
