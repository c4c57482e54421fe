import { quoteFieldNames } from '../../sql/data-type.js';
import { quoteString } from '../../sql/quote.js';
import type { Column } from '../../warehouse/version.js';

// Hive's own reader gives NULL for whatever it cannot parse. So its text is read as lines, and taken apart in SQL.

/** The SQL for a value, and a condition that holds when its text does not parse. */
interface Parsed {
  value: string;
  isBad: string;
}

export interface TextReading {
  /** By column. */
  expressions: Record<string, string>;
  /** What is wrong with a line; NULL for a sound one. */
  fault: string;
}

/** The one column of a table over lines of text. */
export const LINE: Column = { name: 'value', type: 'string' };

export function readHiveText(columns: readonly Column[], delimiter = '\x01'): TextReading {
  const fields = split(LINE.name, delimiter);
  const parsed = columns.map((column, at) => ({
    column,
    ...parse(`try_element_at(${fields}, ${at + 1})`, column.type, 2),
  }));
  const faults = parsed.map(
    ({ column, isBad }) => `when ${isBad} then ${quoteString(`its ${column.name} is no ${column.type}`)}`,
  );
  const miscounted = `when size(${fields}) <> ${columns.length} then concat('its fields number ', size(${fields}), ', not ${columns.length}')`;
  return {
    expressions: Object.fromEntries(parsed.map(({ column, value }) => [column.name, value])),
    fault: `case ${miscounted} ${faults.join(' ')} end`,
  };
}

/** `level` is the code of the character that parts the elements of a collection. Each level down takes the next. */
function parse(field: string, type: string, level: number): Parsed {
  const text = `nullif(${field}, '\\\\N')`;
  const [, kind, inner = ''] = /^(array|map|struct)<(.*)>$/.exec(type) ?? [];
  if (kind === undefined) return parseScalar(text, type);
  const parts = split(text, String.fromCharCode(level));
  if (kind === 'struct') return parseStruct(text, parts, type, level);

  const items = `if(${text} = '', array(), ${parts})`;
  const item = `item${level}`;
  const element = kind === 'array' ? parse(item, inner, level + 1) : parseEntry(item, inner, level + 1);
  const values = `transform(${items}, ${item} -> ${element.value})`;
  return {
    value: kind === 'array' ? values : `map_from_entries(${values})`,
    isBad: `exists(${items}, ${item} -> ${element.isBad})`,
  };
}

function parseScalar(text: string, type: string): Parsed {
  if (type === 'string') return { value: text, isBad: 'false' };
  const value = type === 'binary' ? `try_to_binary(${text}, 'base64')` : `try_cast(${text} as ${type})`;
  return { value, isBad: `(${text} <> '' and ${value} is null)` };
}

function parseEntry(item: string, types: string, level: number): Parsed {
  const pair = split(item, String.fromCharCode(level), 2);
  const parsed = topLevel(types).map((type, at) =>
    parse(`try_element_at(${pair}, ${at + 1})`, type, level + 1),
  );
  return {
    value: `struct(${parsed.map(({ value }) => value).join(', ')})`,
    isBad: `(${parsed.map(({ isBad }) => isBad).join(' or ')})`,
  };
}

function parseStruct(text: string, parts: string, type: string, level: number): Parsed {
  const types = topLevel(type.slice('struct<'.length, -1)).map((field) =>
    field.slice(field.indexOf(':') + 1),
  );
  const parsed = types.map((own, at) => parse(`try_element_at(${parts}, ${at + 1})`, own, level + 1));
  const struct = `cast(struct(${parsed.map(({ value }) => value).join(', ')}) as ${quoteFieldNames(type)})`;
  return {
    value: `if(${text} is null, null, ${struct})`,
    isBad: `(${[`size(${parts}) > ${types.length}`, ...parsed.map(({ isBad }) => isBad)].join(' or ')})`,
  };
}

/** The metastore keeps a view's text, in which a control character does not survive. So it is given by its code. */
function split(text: string, separator: string, limit = -1): string {
  const pattern = [...separator]
    .map((character) => `\\\\x{${character.codePointAt(0)?.toString(16)}}`)
    .join('');
  return `split(${text}, '${pattern}', ${limit})`;
}

/** The parts of a list of types, between the commas that no bracket holds. */
function topLevel(list: string): string[] {
  const parts: string[] = [];
  let depth = 0;
  let start = 0;
  for (const { 0: mark, index } of list.matchAll(/[<>(),]/g)) {
    if (mark !== ',') depth += mark === '<' || mark === '(' ? 1 : -1;
    else if (depth === 0) {
      parts.push(list.slice(start, index));
      start = index + 1;
    }
  }
  return [...parts, list.slice(start)];
}
