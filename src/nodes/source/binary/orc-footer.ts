import { inflateRawSync } from 'node:zlib';
import lz4 from 'lz4js';
import protobuf from 'protobufjs';
import snappy from 'snappyjs';
import { ZSTDDecoder } from 'zstddec/stream';
import * as z from 'zod';
import { LIMITS, Misfit, Refusal } from '../read/refusal.js';
import { decimalOf, type FileSchema, type FileType } from './file-type.js';
import type { Scanner } from './scanner.js';
import { Tail } from './tail.js';
import { unlzo } from './unlzo.js';

/** As much of the format's messages as is needed here. */
const { root } = protobuf.parse(`syntax = "proto2";
message PostScript {
  optional uint64 footerLength = 1; optional uint32 compression = 2; optional uint64 blockSize = 3;
  optional string magic = 8000;
}
message Attribute { optional string key = 1; optional string value = 2; }
message Type {
  optional uint32 kind = 1; repeated uint32 subtypes = 2 [packed = true]; repeated string fieldNames = 3;
  optional uint32 precision = 5; optional uint32 scale = 6; repeated Attribute attributes = 7;
}
message Footer {
  optional uint64 contentLength = 2; repeated Type types = 4; optional uint64 rows = 6; optional uint32 writer = 9;
}`);

const postScriptSchema = z.object({
  footerLength: z.number(),
  compression: z.number(),
  blockSize: z.number(),
  magic: z.literal('ORC'),
});
const typeSchema = z.object({
  kind: z.number(),
  subtypes: z.array(z.number()),
  fieldNames: z.array(z.string()),
  precision: z.number(),
  scale: z.number(),
  attributes: z.array(z.object({ key: z.string(), value: z.string() })),
});
const footerSchema = z.object({
  contentLength: z.number(),
  types: z.array(typeSchema),
  rows: z.number(),
  writer: z.number(),
});

// prettier-ignore
const KINDS = [
  'boolean', 'tinyint', 'smallint', 'int', 'bigint', 'float', 'double', 'string', 'binary', 'timestamp', 'array', 'map',
  'struct', 'union', 'decimal', 'date', 'string', 'string', 'timestamp with local time zone',
];
const CODECS = ['none', 'zlib', 'snappy', 'LZO', 'lz4', 'zstd', 'Brotli'];
const SPARK_LACKS = ['union', 'timestamp with local time zone', 'unknown'];
const JAVA_WRITER = 0;
const CHUNK_HEADER = 3;

const zstd = new ZSTDDecoder();

export async function orcScanner(): Promise<Scanner> {
  await zstd.init();
  const tail = new Tail();
  return { read: (chunk) => tail.read(chunk), finish: () => readFooter(tail) };
}

function readFooter(tail: Tail): FileSchema {
  const endBytes = tail.last(1).readUInt8() + 1;
  const postScript = decode('PostScript', postScriptSchema, tail.last(endBytes).subarray(0, -1));
  const packed = tail.last(postScript.footerLength + endBytes).subarray(0, -endBytes);
  const { contentLength, types, rows, writer } = decode('Footer', footerSchema, unpack(packed, postScript));
  if (contentLength > tail.length - packed.length) throw new Error('it has less data than its footer lists');
  const table = typeAt(0, types);
  if (typeof table === 'string' || !('struct' in table)) throw new Misfit('It is ORC, but has no columns.');
  return { fields: table.struct, rows, isProleptic: writer !== JAVA_WRITER || undefined };
}

function decode<T>(name: string, schema: z.ZodType<T>, bytes: Buffer): T {
  const message = root.lookupType(name);
  try {
    return schema.parse(message.toObject(message.decode(bytes), { longs: Number, defaults: true }));
  } catch {
    throw new Error('its footer is missing or unreadable');
  }
}

function unpack(packed: Buffer, { compression, blockSize }: z.infer<typeof postScriptSchema>): Buffer {
  const codec = CODECS[compression] ?? `codec ${compression}`;
  if (codec === 'none') return packed;
  const chunks: Uint8Array[] = [];
  let room: number = LIMITS.footerBytes;
  for (let at = 0; at < packed.length;) {
    const header = packed.readUIntLE(at, CHUNK_HEADER);
    const chunk = packed.subarray(at + CHUNK_HEADER, (at += CHUNK_HEADER + (header >> 1)));
    const isStored = header % 2 === 1;
    const unpacked = isStored ? chunk : unpackChunk(codec, chunk, Math.min(blockSize, room));
    room -= unpacked.length;
    chunks.push(unpacked);
  }
  return Buffer.concat(chunks);
}

function unpackChunk(codec: string, chunk: Buffer, limit: number): Uint8Array {
  if (codec === 'zlib') return inflateRawSync(chunk, { maxOutputLength: limit });
  if (codec === 'snappy') return snappy.uncompress(chunk, limit);
  if (codec === 'zstd') return zstd.decode(chunk, limit);
  if (codec === 'LZO') return unlzo(chunk, limit);
  if (codec !== 'lz4')
    throw new Refusal(`It is ORC that is compressed with ${codec}. Write it with zlib, Snappy, LZ4 or zstd.`);
  const block = new Uint8Array(limit);
  return block.subarray(0, lz4.decompressBlock(chunk, block, 0, chunk.length, 0));
}

/** Types are listed parent first, so a child with a lower index would be a loop. */
function typeAt(at: number, types: readonly z.infer<typeof typeSchema>[]): FileType {
  const type = types[at];
  if (!type || type.subtypes.some((child) => child <= at)) throw new Error('its list of types is broken');
  const child = (index: number): FileType => typeAt(type.subtypes[index] ?? -1, types);
  const kind = KINDS[type.kind] ?? 'unknown';
  if (kind === 'array') return { array: child(0) };
  if (kind === 'map') return { key: child(0), value: child(1) };
  if (kind === 'struct')
    return { struct: type.fieldNames.map((name, index) => ({ name, type: child(index) })) };
  if (SPARK_LACKS.includes(kind))
    throw new Refusal(
      `It is ORC with a column of the type ${kind}, and Spark reads no such file. Write it as Parquet, or without that type.`,
    );
  // Hive 0.11 wrote no precision, and readers assume this one.
  if (kind === 'decimal')
    return type.precision === 0 ? decimalOf(38, 10) : decimalOf(type.precision, type.scale);
  return type.attributes.some(({ value }) => value === 'timestamp_ntz') ? 'timestamp_ntz' : kind;
}
