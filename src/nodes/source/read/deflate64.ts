// Windows packs large zips with Deflate64, which zlib cannot read. zip.js can, but only as part of reading the zip itself.
import type { FileHandle } from 'node:fs/promises';
import { configure, Reader, ZipReader } from '@zip.js/zip.js';
import { messageOf } from '../../../errors.js';
import type { Bytes } from './peek.js';
import { Refusal } from './refusal.js';

// A chunk is unpacked at once, and may grow ten thousand times.
configure({ useWebWorkers: false, chunkSize: 8192 });

/** Returns what reads the entry whose local header is at an offset. */
export async function openDeflate64(
  handle: FileHandle,
  onRead: (bytes: number) => void,
): Promise<(offset: number) => Bytes> {
  const reader = new HandleReader(handle);
  reader.size = (await handle.stat()).size;
  const entries = await new ZipReader(reader).getEntries().catch(refuse);
  const byOffset = new Map(entries.map((entry) => [entry.offset, entry]));
  reader.onRead = onRead;

  return async function* (offset) {
    const entry = byOffset.get(offset);
    if (!entry || entry.directory) return refuse('its index contradicts itself');
    let fail: (error: unknown) => void = () => undefined;
    const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
      start: (controller) => void (fail = (error) => controller.error(error)),
    });
    entry.getData(writable).catch((error: unknown) => fail(error));
    try {
      for await (const chunk of readable) yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    } catch (error) {
      refuse(error);
    }
  };
}

class HandleReader extends Reader<FileHandle> {
  onRead: ((bytes: number) => void) | undefined;

  constructor(private readonly handle: FileHandle) {
    super(handle);
  }

  override async readUint8Array(position: number, length: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(length);
    const { bytesRead } = await this.handle.read(bytes, 0, length, position);
    this.onRead?.(bytesRead);
    return bytes.subarray(0, bytesRead);
  }
}

function refuse(error: unknown): never {
  throw new Refusal(`Its Deflate64 data is damaged or cut short: ${messageOf(error)}.`);
}
