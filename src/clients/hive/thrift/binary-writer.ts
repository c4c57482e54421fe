import { VERSION, WIRE } from './wire-types.js';

/** The writing half of Thrift's binary protocol, as far as the requests that we make need it. */
export class BinaryWriter {
  private parts: Uint8Array[] = [];

  constructor(private readonly send: (message: Buffer) => void) {}

  writeMessageBegin(name: string, type: number, id: number): void {
    this.parts = [];
    this.writeI32((VERSION << 16) | type);
    this.writeString(name);
    this.writeI32(id);
  }

  flush(): void {
    this.send(Buffer.concat(this.parts.splice(0)));
  }

  writeFieldBegin(_name: string, type: number, id: number): void {
    this.writeByte(type);
    this.writeI16(id);
  }

  writeFieldStop(): void {
    this.writeByte(WIRE.stop);
  }

  writeMapBegin(keyType: number, valueType: number, size: number): void {
    this.writeByte(keyType);
    this.writeListBegin(valueType, size);
  }

  writeListBegin(type: number, size: number): void {
    this.writeByte(type);
    this.writeI32(size);
  }

  writeBool(value: boolean): void {
    this.writeByte(Number(value));
  }

  writeByte(value: number): void {
    this.reserve(1).writeInt8(value);
  }

  writeI16(value: number): void {
    this.reserve(2).writeInt16BE(value);
  }

  writeI32(value: number): void {
    this.reserve(4).writeInt32BE(value);
  }

  /** The generated code's defaults are `Int64` objects. */
  writeI64(value: number | { valueOf(): number }): void {
    this.reserve(8).writeBigInt64BE(BigInt(value.valueOf()));
  }

  writeDouble(value: number): void {
    this.reserve(8).writeDoubleBE(value);
  }

  writeString(value: string): void {
    this.writeBinary(Buffer.from(value));
  }

  writeBinary(value: Uint8Array): void {
    this.writeI32(value.length);
    this.parts.push(value);
  }

  // The generated code calls these, and the binary protocol has no bytes for them.
  writeMessageEnd(): void {}
  writeStructBegin(): void {}
  writeStructEnd(): void {}
  writeFieldEnd(): void {}
  writeMapEnd(): void {}
  writeListEnd(): void {}

  private reserve(length: number): Buffer {
    const part = Buffer.allocUnsafe(length);
    this.parts.push(part);
    return part;
  }
}
