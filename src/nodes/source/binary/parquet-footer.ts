import { parquetMetadata, parquetSchema, type FileMetaData } from 'hyparquet';
import { Refusal } from '../read/refusal.js';
import type { FileSchema } from './file-type.js';
import { PageChecksums } from './page-checksums.js';
import { parquetFields } from './parquet-types.js';
import type { Scanner } from './scanner.js';
import { Tail } from './tail.js';

/** The footer's length and `PAR1`. */
const END_BYTES = 8;
const SPARK_LACKS = ['BROTLI', 'LZO'];

export function parquetScanner(): Scanner {
  const tail = new Tail();
  const pages = new PageChecksums();
  return {
    read(chunk) {
      tail.read(chunk);
      pages.read(chunk);
    },
    finish() {
      const schema = readFooter(tail);
      pages.requireSound();
      return schema;
    },
  };
}

function readFooter(tail: Tail): FileSchema {
  const end = tail.last(END_BYTES);
  const magic = end.toString('latin1', 4);
  if (magic === 'PARE') throw new Refusal('It is an encrypted Parquet file. Write it without encryption.');
  if (magic !== 'PAR1') throw new Error('its footer is missing');
  const footer = tail.last(end.readUInt32LE() + END_BYTES);
  const metadata = parquetMetadata(new Uint8Array(footer).buffer, { geoparquet: false });
  const chunks = metadata.row_groups
    .flatMap(({ columns }) => columns)
    .flatMap((each) => each.meta_data ?? []);
  requireWhole(metadata, tail.length - footer.length);
  const codec = chunks.find((chunk) => SPARK_LACKS.includes(chunk.codec))?.codec;
  if (codec)
    throw new Refusal(
      `It is compressed with ${codec}, which Spark cannot read without a codec that it does not come with. Write it with Snappy or zstd.`,
    );
  return {
    fields: parquetFields(parquetSchema(metadata)),
    rows: metadata.row_groups.reduce((sum, group) => sum + Number(group.num_rows), 0),
    needsRowReader: chunks.some(({ encodings }) => encodings.includes('BYTE_STREAM_SPLIT')) || undefined,
  };
}

function requireWhole({ row_groups }: FileMetaData, dataBytes: number): void {
  const sizes = row_groups.flatMap(({ columns }) =>
    columns.map((each) => each.meta_data?.total_compressed_size),
  );
  if (sizes.reduce((sum, size) => sum + Number(size ?? 0), 0) > dataBytes)
    throw new Error('it has less data than its footer lists');
}
