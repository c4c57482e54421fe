import { FarehouseError, messageOf } from '../../../errors.js';
import { Refusal } from '../read/refusal.js';
import type { FileSchema } from './file-type.js';
import { FORMAT_NAMES, type BinaryFormat } from './formats.js';

/** Sees each byte of a file once, in order. */
export interface Scanner {
  read(chunk: Buffer): void;
  /** Throws if the file is not whole. */
  finish(): FileSchema;
}

/** Whatever goes wrong in it is a refusal of the file. */
export async function scannerFor(format: BinaryFormat): Promise<Scanner> {
  const scanner = await createScanner(format);
  const refusing = <T>(step: () => T): T => {
    try {
      return step();
    } catch (error) {
      if (error instanceof FarehouseError) throw error;
      throw new Refusal(
        `The ${FORMAT_NAMES[format]} file is damaged or cut short: ${messageOf(error)}. Copy or write it again.`,
      );
    }
  };
  return {
    read: (chunk) => refusing(() => scanner.read(chunk)),
    finish: () => refusing(() => scanner.finish()),
  };
}

async function createScanner(format: BinaryFormat): Promise<Scanner> {
  if (format === 'parquet') return (await import('./parquet-footer.js')).parquetScanner();
  if (format === 'orc') return (await import('./orc-footer.js')).orcScanner();
  return new (await import('./avro-blocks.js')).AvroScanner();
}
