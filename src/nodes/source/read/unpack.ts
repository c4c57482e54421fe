import { LIMITS, Misfit, Refusal } from './refusal.js';
import { decompress, type Codec } from './decompress.js';
import type { Opened } from './input.js';
import type { PassedOver } from './not-data.js';
import { peek, startsWith, type Bytes } from './peek.js';

/** A plain file's one content, or one of an archive's. */
export interface Member {
  /** Its name in an archive. It is a label, never a path. */
  name: string | undefined;
  bytes: Bytes;
}

const SAVE_AS_CSV = 'Save it as CSV.';
const REPACK = 'Unpack it, or pack it as zip, gz or bz2.';
const FOREIGN: readonly (readonly [magic: string, at: number, what: string])[] = [
  ['\xd0\xcf\x11\xe0', 0, `an Excel workbook. ${SAVE_AS_CSV}`],
  ['PAR1\x15', 0, 'Parquet, not delimited text. Put a table over it with a migration.'],
  ['%PDF-', 0, 'a PDF document.'],
  ['\xfd7zXZ', 0, `packed with xz. ${REPACK}`],
  ['\x28\xb5\x2f\xfd', 0, `packed with zstd. ${REPACK}`],
  ['7z\xbc\xaf', 0, `a 7z archive. ${REPACK}`],
  ['Rar!\x1a', 0, `a RAR archive. ${REPACK}`],
  ['ustar\0', 257, `a tar archive. ${REPACK}`],
  ['ustar  \0', 257, `a tar archive. ${REPACK}`],
  ['PK\x03\x04', 0, 'a zip or workbook inside another archive. Unpack the outer one.'],
];
const MAGIC_BYTES = 265;
const MAX_LAYERS = 3;

/** The contents of a file, told by its first bytes and not by its name. Read each before asking for the next. */
export async function* unpack(
  opened: Opened,
  onRead: (bytes: number) => void,
  onPassOver?: (passed: PassedOver) => void,
): AsyncIterable<Member> {
  let packed = 0;
  let unpacked = 0;
  const count = (bytes: number): void => {
    packed += bytes;
    onRead(bytes);
  };
  const bounded = (bytes: Bytes): Bytes =>
    tap(bytes, (length) => {
      unpacked += length;
      if (unpacked > LIMITS.expansionFloor && unpacked > packed * LIMITS.expansion)
        throw new Refusal(`It unpacks to more than the limit of ${LIMITS.expansion} times its size.`);
    });

  const { head, all } = await peek(opened.bytes, 4);
  if (!['PK\x03\x04', 'PK\x05\x06', 'PK\x07\x08'].some((magic) => startsWith(head, magic))) {
    yield { name: undefined, bytes: bounded(unwrap(tap(all, count), 0)) };
    return;
  }
  const { zipMembers } = await import('./zip-members.js');
  const members = opened.handle
    ? zipMembers(opened.handle, (bytes) => tap(bytes, count), onPassOver)
    : zipMembers(tap(all, count), (bytes) => bytes, onPassOver);
  for await (const { name, bytes } of members) yield { name, bytes: bounded(unwrap(bytes, 1)) };
}

async function* unwrap(bytes: Bytes, layers: number): Bytes {
  const { head, all } = await peek(bytes, MAGIC_BYTES);
  const codec = codecOf(head);
  if (codec && layers === MAX_LAYERS) throw new Refusal(`It is packed more than ${MAX_LAYERS} times over.`);
  const foreign = !codec && FOREIGN.find(([magic, at]) => startsWith(head, magic, at));
  if (foreign) throw new Misfit(`It is ${foreign[2]}`);
  yield* codec ? unwrap(decompress(codec, all), layers + 1) : all;
}

function codecOf(head: Buffer): Codec | undefined {
  if (startsWith(head, '\x1f\x8b')) return 'gzip';
  const hasBlock = ['1AY&SY', '\x17rE8P'].some((magic) => startsWith(head, magic, 4));
  return hasBlock && /^BZh[1-9]/.test(head.toString('latin1', 0, 4)) ? 'bzip2' : undefined;
}

async function* tap(bytes: Bytes, onChunk: (length: number) => void): Bytes {
  for await (const chunk of bytes) {
    onChunk(chunk.length);
    yield chunk;
  }
}
