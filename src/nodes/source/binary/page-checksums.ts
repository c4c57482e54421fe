// Spark 3.5 verifies the checksums of version 1 data pages only, so those of version 2 are verified as a file lands.
import { crc32 } from 'node:zlib';
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';

const MAGIC_BYTES = 4;
const DATA_PAGE_V2 = 3;
const MAX_HEADER_BYTES = 1 << 20;

interface Page {
  headerBytes: number;
  bodyBytes: number;
  checksum: number | undefined;
}

/** Follows a Parquet file's pages from its start, until something else stands where a page's header would. */
export class PageChecksums {
  private isDamaged = false;
  private hasEnded = false;
  /** The start of a header whose end is yet to come. */
  private held = Buffer.alloc(0);
  private toCome = MAGIC_BYTES;
  private expected: number | undefined;
  private actual = 0;

  read(chunk: Buffer): void {
    let rest = chunk;
    while (rest.length > 0 && !this.hasEnded)
      rest = this.toCome > 0 ? this.readBody(rest) : this.readHeader(rest);
  }

  requireSound(): void {
    if (this.isDamaged) throw new Error('one of its pages does not match its checksum');
  }

  private readBody(bytes: Buffer): Buffer {
    const body = bytes.subarray(0, this.toCome);
    this.toCome -= body.length;
    if (this.expected !== undefined) {
      this.actual = crc32(body, this.actual);
      if (this.toCome === 0 && this.actual !== this.expected) this.isDamaged = true;
    }
    return bytes.subarray(body.length);
  }

  private readHeader(chunk: Buffer): Buffer {
    const bytes = this.held.length > 0 ? Buffer.concat([this.held, chunk]) : chunk;
    const page = pageAt(bytes);
    this.held = page === 'incomplete' ? Buffer.from(bytes) : Buffer.alloc(0);
    this.hasEnded = page === 'no page' || this.held.length > MAX_HEADER_BYTES;
    if (typeof page === 'string') return Buffer.alloc(0);
    this.toCome = page.bodyBytes;
    this.expected = page.checksum;
    this.actual = 0;
    return bytes.subarray(page.headerBytes);
  }
}

function pageAt(bytes: Buffer): Page | 'incomplete' | 'no page' {
  const reader = { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
  let fields: Record<string, unknown>;
  try {
    fields = deserializeTCompactProtocol(reader);
  } catch {
    return 'incomplete';
  }
  // The reader also stops, without a word, where the bytes end.
  if (reader.offset >= bytes.length) return 'incomplete';
  const { field_1: type, field_2: fullBytes, field_3: bodyBytes, field_4: checksum } = fields;
  if (
    typeof type !== 'number' ||
    typeof fullBytes !== 'number' ||
    typeof bodyBytes !== 'number' ||
    bodyBytes < 0
  )
    return 'no page';
  const isChecked = type === DATA_PAGE_V2 && typeof checksum === 'number';
  return { headerBytes: reader.offset, bodyBytes, checksum: isChecked ? checksum >>> 0 : undefined };
}
