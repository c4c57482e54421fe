import { peek, type Bytes } from '../read/peek.js';
import { Misfit } from '../read/refusal.js';
import { NANOS, spellType, VOID } from './file-type.js';
import { binaryFormatOf, HEAD_BYTES, type BinaryFormat } from './formats.js';
import { scannerFor } from './scanner.js';

export interface BinarySchema {
  format: BinaryFormat;
  rows: number;
  /** With the types that a source would declare for them. */
  columns: { name: string; type: string }[];
  /** The names of the columns whose types Spark cannot read. */
  unreadable: string[];
}

const DECLARED = new Map([
  [NANOS, 'timestamp'],
  ['timestamp_ntz', 'timestamp'],
  [VOID, 'string'],
]);

/** The columns of a Parquet, ORC or Avro file. It reads the file to its end, and refuses one that is cut short. */
export async function readBinarySchema(bytes: Bytes): Promise<BinarySchema> {
  const { head, all } = await peek(bytes, HEAD_BYTES);
  const format = binaryFormatOf(head);
  if (!format) throw new Misfit('It is not Parquet, ORC or Avro.');
  const scanner = await scannerFor(format);
  for await (const chunk of all) scanner.read(chunk);
  const { fields, rows } = scanner.finish();
  const schema: BinarySchema = { format, rows, columns: [], unreadable: [] };
  for (const field of fields) {
    const type = spellType(field.type, (scalar) => DECLARED.get(scalar) ?? scalar);
    if (type === undefined) schema.unreadable.push(field.name);
    else schema.columns.push({ name: field.name, type });
  }
  return schema;
}
