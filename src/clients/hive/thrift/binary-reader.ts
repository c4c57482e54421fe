import type { TextCells } from '../text-cells.js';
import { FIXED_WIDTH, VERSION, WIRE } from './wire-types.js';

/**
 * The reading half of Thrift's binary protocol, over one whole message. Thrift's own reader allocates two objects
 * for each 64-bit integer and decodes doubles by arithmetic; this one gives `bigint`s and reads in place.
 */
export class BinaryReader {
  private at = 0;
  private readonly view: DataView;

  constructor(private readonly bytes: Buffer) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  readMessageBegin(): { name: string; type: number; id: number } {
    const header = this.readI32();
    if (header >>> 16 !== VERSION) throw new RangeError('no Thrift header');
    return { type: header & 0xff, name: this.readString(), id: this.readI32() };
  }

  readFieldBegin(): { ftype: number; fid: number } {
    const ftype = this.readByte();
    return { ftype, fid: ftype === WIRE.stop ? 0 : this.readI16() };
  }

  readMapBegin(): { ktype: number; vtype: number; size: number } {
    return { ktype: this.readByte(), vtype: this.readByte(), size: this.readI32() };
  }

  readListBegin(): { etype: number; size: number } {
    return { etype: this.readByte(), size: this.readI32() };
  }

  readBool(): boolean {
    return this.readByte() !== 0;
  }

  readByte(): number {
    return this.view.getInt8(this.advance(1));
  }

  readI16(): number {
    return this.view.getInt16(this.advance(2));
  }

  readI32(): number {
    return this.view.getInt32(this.advance(4));
  }

  readI64(): bigint {
    return this.view.getBigInt64(this.advance(8));
  }

  readDouble(): number {
    return this.view.getFloat64(this.advance(8));
  }

  readBinary(): Buffer {
    const start = this.advance(this.readI32());
    return Buffer.from(this.bytes.subarray(start, this.at));
  }

  readString(): string {
    const start = this.advance(this.readI32());
    return this.bytes.toString('utf8', start, this.at);
  }

  /** A list of strings, copied and left undecoded. */
  readTextCells(): TextCells {
    const { size } = this.readListBegin();
    const first = this.at;
    if (size < 0 || size > this.bytes.length) throw new RangeError('a malformed message');
    const starts = new Int32Array(size);
    const ends = new Int32Array(size);
    for (let row = 0; row < size; row++) {
      const length = this.readI32();
      // So that a search of the whole column does not take a length for a character.
      this.view.setInt32(this.at - 4, 0);
      starts[row] = this.advance(length) - first;
      ends[row] = this.at - first;
    }
    return { bytes: Buffer.from(this.bytes.subarray(first, this.at)), starts, ends };
  }

  /** Passes over a field that a newer server added. */
  skip(type: number): void {
    if (type === WIRE.string) this.advance(this.readI32());
    else if (type === WIRE.struct) {
      for (let field; (field = this.readFieldBegin().ftype) !== WIRE.stop;) this.skip(field);
    } else if (type === WIRE.map || type === WIRE.set || type === WIRE.list) {
      const parts = type === WIRE.map ? [this.readByte(), this.readByte()] : [this.readByte()];
      for (let left = this.readI32(); left > 0; left--) parts.forEach((part) => this.skip(part));
    } else this.advance(FIXED_WIDTH[type] ?? -1);
  }

  // The generated code calls these, and the binary protocol has no bytes for them.
  readMessageEnd(): void {}
  readStructBegin(): void {}
  readStructEnd(): void {}
  readFieldEnd(): void {}
  readMapEnd(): void {}
  readListEnd(): void {}

  private advance(length: number): number {
    const start = this.at;
    this.at += length;
    if (length < 0 || this.at > this.bytes.length) throw new RangeError('a malformed message');
    return start;
  }
}
