import { FIXED_WIDTH, VERSION, WIRE } from './wire-types.js';

/** Yields whenever it needs more bytes than have arrived. */
type Scan = Generator<void, void>;

/**
 * Cuts a byte stream into messages, in time linear in its length. SASL puts a length before each message. Without
 * it, only walking a message finds its end, and thrift starts that walk again at every chunk.
 */
export class MessageSplitter {
  private bytes = Buffer.alloc(0);
  /** Bytes that have arrived. */
  private length = 0;
  /** Bytes that are known to belong to the current message. It may be ahead of `length`. */
  private at = 0;
  private scan: Scan;

  constructor(private readonly framed: boolean) {
    this.scan = this.message();
  }

  /** The messages that this chunk completes. Each is valid until the next is taken. Throws if it is not Thrift. */
  *push(chunk: Buffer): Generator<Buffer> {
    if (this.length + chunk.length > this.bytes.length) {
      this.bytes = Buffer.concat([this.bytes.subarray(0, this.length)], 2 * (this.length + chunk.length));
    }
    this.length += chunk.copy(this.bytes, this.length);
    while (this.scan.next().done) {
      yield this.bytes.subarray(this.framed ? 4 : 0, this.at);
      this.bytes.copyWithin(0, this.at, this.length);
      this.length -= this.at;
      this.at = 0;
      this.scan = this.message();
    }
  }

  private *message(): Scan {
    const header = this.framed ? 4 : 0;
    while (this.lacks(header + 2)) yield;
    if (this.bytes.readUInt16BE(header) !== VERSION) throw new RangeError('no Thrift header');
    if (this.framed) yield* this.values([WIRE.string], 1);
    else {
      this.at += 4;
      yield* this.values([WIRE.string], 1);
      this.at += 4;
      yield* this.struct();
    }
    while (this.lacks(0)) yield;
  }

  private *struct(): Scan {
    for (;;) {
      while (this.lacks(1)) yield;
      const type = this.bytes.readUInt8(this.at++);
      if (type === WIRE.stop) return;
      this.at += 2;
      yield* this.values([type], 1);
    }
  }

  /** Passes over `count` runs of values of these types. */
  private *values(types: number[], count: number): Scan {
    for (let index = 0; index < count * types.length; index++) {
      const type = types[index % types.length] ?? WIRE.stop;
      if (type === WIRE.string) {
        while (this.lacks(4)) yield;
        this.at += 4 + this.bytes.readUInt32BE(this.at);
      } else if (type === WIRE.struct) yield* this.struct();
      else if (type === WIRE.map || type === WIRE.set || type === WIRE.list) {
        const typeCount = type === WIRE.map ? 2 : 1;
        while (this.lacks(typeCount + 4)) yield;
        const inner = [...this.bytes.subarray(this.at, this.at + typeCount)];
        this.at += typeCount + 4;
        yield* this.values(inner, this.bytes.readUInt32BE(this.at - 4));
      } else {
        const width = FIXED_WIDTH[type];
        if (width === undefined) throw new RangeError('a malformed message');
        this.at += width;
      }
    }
  }

  private lacks(count: number): boolean {
    return this.at + count > this.length;
  }
}
