// What the first bytes of a file say about its packing.
import type { Codec } from './decompress.js';
import { startsWith } from './peek.js';

export const MAGIC_BYTES = 265;

const REPACK = 'Unpack it, or pack it as zip, tar, gz, bz2, xz or zst.';
const FOREIGN = {
  '\xd0\xcf\x11\xe0': 'an Excel workbook of the old kind, or one with a password. Save it as CSV or .xlsx.',
  '%PDF-': 'a PDF document.',
  '7z\xbc\xaf': `a 7z archive. ${REPACK}`,
  'Rar!\x1a': `a RAR archive. ${REPACK}`,
  '\x04\x22\x4d\x18': `packed with lz4. ${REPACK}`,
  '\x89LZO\0': 'packed with LZO. Unpack it with `lzop -d`, or pack it as zip, tar, gz, bz2, xz or zst.',
};
const HADOOP_CODEC =
  "one of Hadoop's codecs. Unpack it with `hdfs dfs -text`, or declare its folder in HDFS as an external.";
/** By a file's ending, since nothing in its bytes names these. */
const UNMARKED: Readonly<Record<string, string>> = {
  br: 'Brotli. Unpack it with `brotli -d`, or pack it as zip, tar, gz, bz2, xz or zst.',
  snappy: HADOOP_CODEC,
  deflate: HADOOP_CODEC,
  lzo_deflate: HADOOP_CODEC,
};

export function codecOf(head: Buffer): Codec | undefined {
  if (startsWith(head, '\x1f\x8b')) return 'gzip';
  if (startsWith(head, '\xfd7zXZ')) return 'xz';
  // pzstd begins with a frame that a reader skips.
  if (startsWith(head, '\x28\xb5\x2f\xfd') || startsWith(head, '\x50\x2a\x4d\x18')) return 'zstd';
  const hasBlock = ['1AY&SY', '\x17rE8P'].some((magic) => startsWith(head, magic, 4));
  return hasBlock && /^BZh[1-9]/.test(head.toString('latin1', 0, 4)) ? 'bzip2' : undefined;
}

export function isZip(head: Buffer): boolean {
  return ['PK\x03\x04', 'PK\x05\x06', 'PK\x07\x08'].some((magic) => startsWith(head, magic));
}

export function isTar(head: Buffer): boolean {
  return ['ustar\0', 'ustar  \0'].some((magic) => startsWith(head, magic, 257));
}

/** For a file that proved to be no table: why, if its name tells. */
export function describeUnmarkedPacking(name: string): string | undefined {
  const found = Object.entries(UNMARKED).find(([ending]) => name.toLowerCase().endsWith(`.${ending}`));
  return found && `By its name, it is packed with ${found[1]}`;
}

/** Why it cannot be read, if it is of a well-known kind that cannot. */
export function describeForeign(head: Buffer): string | undefined {
  const found = Object.entries(FOREIGN).find(([magic]) => startsWith(head, magic));
  return found && `It is ${found[1]}`;
}
