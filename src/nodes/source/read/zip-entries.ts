import type { FileHandle } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { messageOf } from '../../../errors.js';
import { decompress, type Codec } from './decompress.js';
import type { Entry } from './entry.js';
import { readRange } from './local-file.js';
import { whyNotData } from './not-data.js';
import { tap, type Bytes } from './peek.js';
import { LIMITS, Misfit, Refusal } from './refusal.js';
import { bestFormatFirst } from './same-table.js';

const STORED = 0;
const DEFLATE64 = 9;
const CODECS: Readonly<Record<number, Codec>> = { 8: 'deflate', 12: 'bzip2', 93: 'zstd', 95: 'xz' };

interface Indexed {
  name: string;
  entry: yauzl.Entry;
}

/** The files of a zip, unless it is a workbook. `onRead` is told of the packed bytes as they are read. */
export async function zipEntries(
  handle: FileHandle,
  onRead: (bytes: number) => void,
): Promise<Entry[] | 'workbook'> {
  const { zip, files } = await readIndex(handle).catch(refuseDamaged);
  if (files.some(({ name }) => name === '[Content_Types].xml')) return 'workbook';
  if (files.some(({ name }) => name === 'META-INF/manifest.xml'))
    throw new Misfit('It is an OpenDocument workbook. Save it as CSV or .xlsx.');
  return entriesOf(handle, zip, files, whyNotData, onRead);
}

/** The parts of a workbook, which may be read in any order and more than once. */
export async function workbookParts(handle: FileHandle): Promise<Entry[]> {
  const { zip, files } = await readIndex(handle).catch(refuseDamaged);
  const nothing = (): undefined => undefined;
  return entriesOf(handle, zip, files, nothing, nothing);
}

async function entriesOf(
  handle: FileHandle,
  zip: yauzl.ZipFile,
  files: Indexed[],
  whyNotRead: typeof whyNotData,
  onRead: (bytes: number) => void,
): Promise<Entry[]> {
  const data = files.filter(({ name }) => whyNotRead(name) === undefined);
  for (const { entry } of data) requireReadable(entry);
  const needsDeflate64 = data.some(({ entry }) => entry.compressionMethod === DEFLATE64);
  const inflate64 = needsDeflate64 && (await (await import('./deflate64.js')).openDeflate64(handle, onRead));

  async function* unpacked(entry: yauzl.Entry): Bytes {
    if (inflate64 && entry.compressionMethod === DEFLATE64) {
      yield* inflate64(entry.relativeOffsetOfLocalHeader);
      return;
    }
    const header = await zip.readLocalFileHeaderPromise(entry, { minimal: true }).catch(refuseDamaged);
    const start = header.fileDataStart;
    const packed = tap(readRange(handle, start, start + entry.compressedSize), onRead);
    const codec = CODECS[entry.compressionMethod];
    yield* codec ? decompress(codec, packed) : packed;
  }
  return bestFormatFirst(files).map(({ name, entry }) => ({
    name,
    whyNotData: whyNotRead(name),
    read: () => verified(unpacked(entry), entry, name),
  }));
}

async function readIndex(handle: FileHandle): Promise<{ zip: yauzl.ZipFile; files: Indexed[] }> {
  // Undecoded, because yauzl refuses names such as `../x`, which are harmless as labels.
  const options = { lazyEntries: true, autoClose: false, decodeStrings: false };
  const zip = await yauzl.fromFdPromise(handle.fd, options);
  if (zip.entryCount > LIMITS.members)
    throw new Refusal(`It has ${zip.entryCount} members, and the limit is ${LIMITS.members}.`);
  const files: Indexed[] = [];
  for await (const entry of zip.eachEntry()) {
    const { generalPurposeBitFlag, fileNameRaw, extraFields } = entry;
    const name = yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false);
    if (!name.endsWith('/')) files.push({ name, entry });
  }
  // Members that share their bytes are the way to make a small zip unpack without end.
  if (files.reduce((sum, { entry }) => sum + entry.compressedSize, 0) > zip.fileSize)
    throw new Error('its members overlap');
  return { zip, files };
}

function refuseDamaged(error: unknown): never {
  if (error instanceof Refusal) throw error;
  throw new Refusal(`The zip is damaged or cut short: ${messageOf(error).replace(/\..*/, '')}.`);
}

function requireReadable(entry: yauzl.Entry): void {
  const method = entry.compressionMethod;
  if (entry.isEncrypted()) throw new Misfit('The zip is encrypted. Unpack it first.');
  if (method !== STORED && method !== DEFLATE64 && !CODECS[method])
    throw new Misfit(`The zip is packed with method ${method}. Unpack it first.`);
}

/** yauzl checks no checksum. */
async function* verified(bytes: Bytes, entry: yauzl.Entry, name: string): Bytes {
  let length = 0;
  let checksum = 0;
  for await (const chunk of bytes) {
    length += chunk.length;
    checksum = crc32(chunk, checksum);
    if (length > entry.uncompressedSize) break;
    yield chunk;
  }
  if (length !== entry.uncompressedSize || checksum !== entry.crc32)
    throw new Refusal(`The zip is damaged: ${name} does not match its checksum.`);
}
