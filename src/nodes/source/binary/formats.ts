import { startsWith } from '../read/peek.js';
import type { Binary } from './file-type.js';

export type BinaryFormat = Binary['format'];

export const FORMAT_NAMES = { parquet: 'Parquet', orc: 'ORC', avro: 'Avro' } as const;
/** As much of a file as `binaryFormatOf` needs. */
export const HEAD_BYTES = 1024;

/** Text may begin with the same letters, as a header `ORCID` does, so more than those must fit. */
export function binaryFormatOf(start: Buffer): BinaryFormat | undefined {
  const head = start.subarray(0, HEAD_BYTES);
  const isBinary = head.includes(0) || head.includes(8);
  if (startsWith(head, 'PAR1\x15') || (isBinary && /^PAR[1E]/.test(head.toString('latin1', 0, 4))))
    return 'parquet';
  if (startsWith(head, 'Obj\x01') && (isBinary || head.includes('avro.'))) return 'avro';
  return startsWith(head, 'ORC') && isBinary ? 'orc' : undefined;
}
