// What the manifest keeps of a Parquet, ORC or Avro file.
import * as z from 'zod';
import { quoteIdentifier } from '../../../sql/quote.js';

/** Spark has no such timestamp, and reads it as a number. */
export const NANOS = 'timestamp_nanos';
/** A column in which the writer saw only NULLs. */
export const VOID = 'void';

export interface FileField {
  name: string;
  type: FileType;
}

/** A type as a file has it. A string is `NANOS`, `VOID` or Spark's name for a type that is not nested. */
export type FileType =
  | string
  | { array: FileType }
  | { key: FileType; value: FileType }
  | { struct: FileField[] }
  | { unreadable: string };

const fileType: z.ZodType<FileType> = z.lazy(() =>
  z.union([
    z.string().regex(/^[a-z_]+(\(\d+,\d+\))?$/),
    z.object({ array: fileType }),
    z.object({ key: fileType, value: fileType }),
    z.object({ struct: z.array(z.object({ name: z.string(), type: fileType })) }),
    z.object({ unreadable: z.string() }),
  ]),
);

export const binarySchema = z.object({
  format: z.enum(['parquet', 'orc', 'avro']),
  /** One for each name of the part's header. */
  types: z.array(fileType),
  /** Parquet in an encoding that only Spark's slower reader knows. */
  needsRowReader: z.boolean().optional(),
  /** ORC whose writer counts days before 1582 as the Gregorian calendar does, and does not say so. */
  isProleptic: z.boolean().optional(),
});

export type Binary = z.infer<typeof binarySchema>;

/** What a whole file says of itself. */
export interface FileSchema extends Omit<Binary, 'format' | 'types'> {
  fields: FileField[];
  rows: number;
}

export function decimalOf(precision: number, scale: number): FileType {
  const name = `decimal(${precision},${scale})`;
  return precision >= 1 && precision <= 38 && scale >= 0 && scale <= precision ? name : { unreadable: name };
}

/** The first type within this one that Spark cannot read. */
export function unreadableIn(type: FileType): string | undefined {
  if (typeof type === 'string') return undefined;
  if ('unreadable' in type) return type.unreadable;
  if ('array' in type) return unreadableIn(type.array);
  if ('key' in type) return unreadableIn(type.key) ?? unreadableIn(type.value);
  return type.struct.map((field) => unreadableIn(field.type)).find(Boolean);
}

/** As SQL, with `rename` applied to the types that are not nested. Undefined if Spark can read nothing of it. */
export function spellType(type: FileType, rename: (scalar: string) => string): string | undefined {
  if (typeof type === 'string') return rename(type);
  if ('unreadable' in type) return undefined;
  if ('array' in type) {
    const element = spellType(type.array, rename);
    return element && `array<${element}>`;
  }
  if ('key' in type) {
    const key = spellType(type.key, rename);
    const value = spellType(type.value, rename);
    return key && value && `map<${key},${value}>`;
  }
  const fields = type.struct.flatMap((field) => {
    const spelled = spellType(field.type, rename);
    return spelled ? [`${quoteIdentifier(field.name)}:${spelled}`] : [];
  });
  return fields.length > 0 ? `struct<${fields.join(',')}>` : undefined;
}
