import { quoteIdentifier } from './quote.js';

/** A Spark type. A scalar's `name` is in lower case, as `decimal` or `interval day to second`, and `sizes` is `(10,2)`. */
export type DataType =
  | { kind: 'scalar'; name: string; sizes?: string }
  | { kind: 'array'; element: DataType }
  | { kind: 'map'; key: DataType; value: DataType }
  | { kind: 'struct'; fields: Field[] };

export interface Field {
  name: string;
  type: DataType;
}

/** `describe` leaves a field's name unquoted, whatever it holds. */
const FIELD = /^(?:`((?:[^`]|``)*)`: |([^]*?): ?(?=[a-z]+[\w ]*[<>(,]))/i;
const SCALAR = /^([a-z][\w ]*?)(\([\d, ]*\))?(?: NOT NULL)?(?: COMMENT '(?:[^'\\]|\\.)*')?(?=[,>]|$)/i;

/** Reads a type as `describe` or the catalog spells it. What cannot be read is a scalar of that name. */
export function parseDataType(text: string): DataType {
  return parse(text)?.type ?? { kind: 'scalar', name: text };
}

/** A type from `describe` as SQL must spell it: `struct<a b:int>` needs quotes around `a b`. */
export function quoteFieldNames(text: string): string {
  const spans = parse(text)?.fieldNames ?? [];
  return spans.reduceRight(
    (type, { name, start, end }) => `${type.slice(0, start)}${quoteIdentifier(name)}: ${type.slice(end)}`,
    text,
  );
}

/** Where a field's name and its colon stand. */
interface NameSpan {
  name: string;
  start: number;
  end: number;
}

function parse(text: string): { type: DataType; fieldNames: NameSpan[] } | undefined {
  const fieldNames: NameSpan[] = [];
  let rest = text;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    const match = pattern.exec(rest);
    rest = rest.slice(match?.[0].length ?? 0);
    return match;
  };
  const need = (pattern: RegExp): RegExpExecArray => {
    const match = take(pattern);
    if (!match) throw new SyntaxError(text);
    return match;
  };
  const close = <T>(inner: T): T => {
    need(/^>(?: NOT NULL)?(?: COMMENT '(?:[^'\\]|\\.)*')?/);
    return inner;
  };

  function read(): DataType {
    if (take(/^array</i)) return { kind: 'array', element: close(read()) };
    if (take(/^map</i)) {
      const key = read();
      need(/^, ?/);
      return { kind: 'map', key, value: close(read()) };
    }
    if (!take(/^struct</i)) {
      const [, name = '', sizes] = need(SCALAR);
      return { kind: 'scalar', name: name.toLowerCase(), ...(sizes && { sizes }) };
    }
    const fields: Field[] = [];
    for (let more = !/^>+(?:,|$)/.test(rest); more; more = take(/^, ?/) !== null) {
      const start = text.length - rest.length;
      const [whole, quoted, bare = ''] = need(FIELD);
      const name = quoted?.replaceAll('``', '`') ?? bare;
      fieldNames.push({ name, start, end: start + whole.length });
      fields.push({ name, type: read() });
    }
    return { kind: 'struct', fields: close(fields) };
  }

  try {
    const type = read();
    need(/^$/);
    return { type, fieldNames };
  } catch {
    return undefined;
  }
}

const SCALAR_NAMES =
  /^(boolean|tinyint|byte|smallint|short|int|integer|bigint|long|float|real|double|decimal|dec|numeric|string|varchar|char|binary|date|timestamp(_[ln]tz)?|interval [a-z ]+)$/;

/** Whether Spark knows this type. */
export function isDataType(text: string): boolean {
  const isKnown = (type: DataType): boolean => {
    if (type.kind === 'scalar') return SCALAR_NAMES.test(type.name);
    if (type.kind === 'array') return isKnown(type.element);
    return type.kind === 'map'
      ? isKnown(type.key) && isKnown(type.value)
      : type.fields.every((field) => isKnown(field.type));
  };
  const parsed = parse(text);
  return parsed !== undefined && isKnown(parsed.type);
}
