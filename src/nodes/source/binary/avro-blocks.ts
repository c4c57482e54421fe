// An Avro file is a header and then blocks, each with its number of rows and the header's marker at its end.
import { LIMITS, Refusal } from '../read/refusal.js';
import { avroFields } from './avro-types.js';
import type { FileSchema } from './file-type.js';
import type { Scanner } from './scanner.js';

const MAGIC_BYTES = 4;
const MARKER_BYTES = 16;
const MAX_LONG_BYTES = 10;
const CODECS = ['null', 'deflate', 'snappy', 'bzip2', 'xz', 'zstandard'];

/** Asks for bytes, and is resumed with them. Those that it skips are not kept. */
type Parser<T> = Generator<{ bytes: number; skip?: boolean }, T, Buffer>;

export class AvroScanner implements Scanner {
  private readonly metadata = new Map<string, string>();
  private rows = 0;
  private isBetweenBlocks = false;
  private readonly parser = this.parse();
  private wanted = this.parser.next().value;
  private taken: Buffer[] = [];

  read(chunk: Buffer): void {
    for (let at = 0; at < chunk.length;) {
      this.isBetweenBlocks = false;
      const piece = chunk.subarray(at, at + this.wanted.bytes);
      at += piece.length;
      this.wanted.bytes -= piece.length;
      if (!this.wanted.skip) this.taken.push(Buffer.from(piece));
      if (this.wanted.bytes > 0) continue;
      this.wanted = this.parser.next(Buffer.concat(this.taken)).value;
      this.taken = [];
    }
  }

  finish(): FileSchema {
    if (!this.isBetweenBlocks) throw new Error('it ends within a block');
    const codec = this.metadata.get('avro.codec') ?? 'null';
    if (!CODECS.includes(codec))
      throw new Refusal(
        `It is compressed with ${codec}, which Spark cannot read. Write it with Snappy or deflate.`,
      );
    return { fields: avroFields(JSON.parse(this.metadata.get('avro.schema') ?? 'null')), rows: this.rows };
  }

  private *parse(): Parser<never> {
    yield { bytes: MAGIC_BYTES };
    for (let count; (count = yield* long()) !== 0;) {
      // A negative count is followed by the size of its entries.
      if (count < 0) yield* long();
      for (let entry = 0; entry < Math.abs(count); entry++) this.metadata.set(yield* text(), yield* text());
    }
    const marker = yield { bytes: MARKER_BYTES };
    for (;;) {
      this.isBetweenBlocks = true;
      this.rows += yield* size();
      yield { bytes: yield* size(), skip: true };
      if (!marker.equals(yield { bytes: MARKER_BYTES }))
        throw new Error('a block does not end in its marker');
    }
  }
}

function* text(): Parser<string> {
  const bytes = yield* size();
  if (bytes > LIMITS.footerBytes) throw new Error('its header is too long');
  return (yield { bytes }).toString();
}

function* size(): Parser<number> {
  const value = yield* long();
  if (value < 0) throw new Error('a size is negative');
  return value;
}

/** Seven bits to a byte, with the sign in the lowest bit. */
function* long(): Parser<number> {
  let value = 0;
  for (let at = 0; at < MAX_LONG_BYTES; at++) {
    const byte = (yield { bytes: 1 }).readUInt8();
    value += (byte & 0x7f) * 2 ** (7 * at);
    if (byte < 0x80) return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }
  throw new Error('a number has no end');
}
