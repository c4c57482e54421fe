// Parquet's types as Spark reads them, with the older ways to write lists and maps.
import type { SchemaElement, SchemaTree } from 'hyparquet';
import { decimalOf, NANOS, type FileField, type FileType } from './file-type.js';

const PHYSICAL = {
  BOOLEAN: 'boolean',
  INT32: 'int',
  INT64: 'bigint',
  INT96: 'timestamp',
  FLOAT: 'float',
  DOUBLE: 'double',
  BYTE_ARRAY: 'binary',
  FIXED_LEN_BYTE_ARRAY: 'binary',
};
const ANNOTATED: Readonly<Record<string, string>> = {
  UTF8: 'string',
  STRING: 'string',
  ENUM: 'string',
  JSON: 'string',
  BSON: 'binary',
  DATE: 'date',
  TIMESTAMP: 'timestamp',
  TIMESTAMP_MILLIS: 'timestamp',
  TIMESTAMP_MICROS: 'timestamp',
  INT_8: 'tinyint',
  INT_16: 'smallint',
  INT_32: 'int',
  INT_64: 'bigint',
  UINT_8: 'smallint',
  UINT_16: 'int',
  UINT_32: 'bigint',
  UINT_64: 'decimal(20,0)',
  NULL: 'int',
};

export function parquetFields({ children }: SchemaTree): FileField[] {
  return children.map((child) => {
    const type = typeOf(child);
    return { name: child.element.name, type: isRepeated(child) ? { array: type } : type };
  });
}

function typeOf(node: SchemaTree): FileType {
  const { element, children } = node;
  const annotation = annotationOf(element);
  if (element.type !== undefined && children.length === 0) return scalarOf(element, PHYSICAL[element.type]);
  if (annotation === undefined) return { struct: parquetFields(node) };
  const [repeated] = children;
  if (annotation === 'LIST' && repeated) return { array: elementOf(repeated, element.name) };
  const [key, value] = annotation.startsWith('MAP') && repeated ? parquetFields(repeated) : [];
  return key && value ? { key: key.type, value: value.type } : { unreadable: annotation };
}

function elementOf(repeated: SchemaTree, list: string): FileType {
  const [only, ...others] = parquetFields(repeated);
  const isElement = others.length > 0 || ['array', `${list}_tuple`].includes(repeated.element.name);
  return only && !isElement ? only.type : typeOf(repeated);
}

function scalarOf(element: SchemaElement, physical: string): FileType {
  const { logical_type: logical, precision = 0, scale = 0 } = element;
  if (logical?.type === 'DECIMAL') return decimalOf(logical.precision, logical.scale);
  if (logical?.type === 'TIMESTAMP' && logical.unit === 'NANOS') return NANOS;
  const annotation = annotationOf(element);
  if (annotation === undefined) return physical;
  if (annotation === 'DECIMAL') return decimalOf(precision, scale);
  return ANNOTATED[annotation] ?? { unreadable: annotation };
}

function annotationOf({ logical_type: logical, converted_type }: SchemaElement): string | undefined {
  if (logical?.type === 'INTEGER') return `${logical.isSigned ? '' : 'U'}INT_${logical.bitWidth}`;
  return logical?.type ?? converted_type;
}

function isRepeated({ element }: SchemaTree): boolean {
  return element.repetition_type === 'REPEATED';
}
