import { randomBytes } from 'node:crypto';
import { open, rm, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { messageOf } from '../../../errors.js';
import { LIMITS, Refusal } from './refusal.js';
import { decompress, type Codec } from './decompress.js';
import { readRange } from './local-file.js';
import { whyNotData, type PassedOver } from './not-data.js';
import type { Bytes } from './peek.js';
import type { Member } from './unpack.js';

const STORED = 0;
const CODECS: Readonly<Record<number, Codec>> = { 8: 'deflate', 12: 'bzip2' };

/** The members that may hold data. `watch` sees the packed bytes as they are read. */
export async function* zipMembers(
  archive: FileHandle | Bytes,
  watch: (packed: Bytes) => Bytes,
  onPassOver?: (passed: PassedOver) => void,
): AsyncIterable<Member> {
  const handle = 'fd' in archive ? archive : await spool(archive);
  try {
    for (const { name, entry, start } of await readIndex(handle, onPassOver)) {
      const packed = watch(readRange(handle, start, start + entry.compressedSize));
      const codec = CODECS[entry.compressionMethod];
      yield { name, bytes: verified(codec ? decompress(codec, packed) : packed, entry, name) };
    }
  } finally {
    if (handle !== archive) await handle.close();
  }
}

/** A zip's index is at its end, so a download is held, still packed, in a file that has no name to leave behind. */
async function spool(bytes: Bytes): Promise<FileHandle> {
  const path = join(tmpdir(), `farehouse-${randomBytes(8).toString('hex')}.zip`);
  const refuse = (error: unknown): never => {
    throw new Refusal(`The archive cannot be held in ${tmpdir()}: ${messageOf(error)}. Set TMPDIR.`, {
      transient: true,
    });
  };
  const handle = await open(path, 'wx+', 0o600).catch(refuse);
  try {
    await rm(path);
    for await (const chunk of bytes) await handle.appendFile(chunk).catch(refuse);
    return handle;
  } catch (error) {
    await handle.close();
    throw error;
  }
}

async function readIndex(
  handle: FileHandle,
  onPassOver?: (passed: PassedOver) => void,
): Promise<{ name: string; entry: yauzl.Entry; start: number }[]> {
  // Undecoded, because yauzl refuses names such as `../x`, which are harmless as labels.
  const options = { lazyEntries: true, autoClose: false, decodeStrings: false };
  try {
    const zip = await yauzl.fromFdPromise(handle.fd, options);
    if (zip.entryCount > LIMITS.members)
      throw new Refusal(`It has ${zip.entryCount} members, and the limit is ${LIMITS.members}.`);
    const members = [];
    for await (const entry of zip.eachEntry()) {
      const name = yauzl.getFileNameLowLevel(
        entry.generalPurposeBitFlag,
        entry.fileNameRaw,
        entry.extraFields,
        false,
      );
      if (name === '[Content_Types].xml' || name === 'META-INF/manifest.xml')
        throw new Refusal('It is a spreadsheet workbook. Save it as CSV.');
      if (name.endsWith('/')) continue;
      const label = name.replace(/\p{Cc}/gu, '?').slice(-200);
      const reason = whyNotData(name);
      if (reason !== undefined) {
        onPassOver?.({ file: label, reason });
        continue;
      }
      requireReadable(entry);
      const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
      members.push({ name: label, entry, start: fileDataStart });
    }
    if (members.length === 0) throw new Refusal('The zip holds no data file.');
    // Members that share their bytes are the way to make a small zip unpack without end.
    if (members.reduce((sum, { entry }) => sum + entry.compressedSize, 0) > zip.fileSize)
      throw new Error('its members overlap');
    return members;
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw new Refusal(`The zip is damaged or cut short: ${messageOf(error).replace(/\..*/, '')}.`);
  }
}

function requireReadable(entry: yauzl.Entry): void {
  const method = entry.compressionMethod;
  if (entry.isEncrypted()) throw new Refusal('The zip is encrypted. Unpack it first.');
  if (method !== STORED && !CODECS[method])
    throw new Refusal(
      `The zip is packed with ${method === 9 ? 'Deflate64' : `method ${method}`}. Unpack it first.`,
    );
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
