// Windows packs large zips with Deflate64, which zlib cannot read. zip.js can, but only as part of reading the zip itself.
import type { FileHandle } from 'node:fs/promises';
import { configure, Reader, ZipReader } from '@zip.js/zip.js';
import { messageOf } from '../../../errors.js';
import { BufferPool } from './buffer-pool.js';
import type { Bytes } from './peek.js';
import { Refusal } from './refusal.js';

// A chunk is unpacked at once, and may grow 27,000 times.
configure({ useWebWorkers: false, chunkSize: 1024 });
const BLOCK_BYTES = 1 << 18;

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
      yield* inBlocks(readable);
    } catch (error) {
      refuse(error);
    }
  };
}

/** Each block costs its readers some work, whatever its size. */
async function* inBlocks(chunks: AsyncIterable<Uint8Array>): Bytes {
  const pool = new BufferPool(BLOCK_BYTES);
  let block = pool.take();
  let filled = 0;
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length;) {
      const piece = chunk.subarray(at, at + BLOCK_BYTES - filled);
      block.set(piece, filled);
      at += piece.length;
      filled += piece.length;
      if (filled < BLOCK_BYTES) break;
      yield block;
      block = pool.take();
      filled = 0;
    }
  }
  if (filled > 0) yield block.subarray(0, filled);
}

class HandleReader extends Reader<FileHandle> {
  onRead: ((bytes: number) => void) | undefined;

  /** What was last read from the file, which serves many chunks. */
  private window = { start: 0, bytes: Buffer.alloc(0) };

  constructor(private readonly handle: FileHandle) {
    super(handle);
  }

  override async readUint8Array(position: number, length: number): Promise<Uint8Array> {
    if (position < this.window.start || position + length > this.window.start + this.window.bytes.length) {
      const { buffer, bytesRead } = await this.handle.read({
        buffer: Buffer.alloc(Math.max(length, BLOCK_BYTES)),
        position,
      });
      this.window = { start: position, bytes: buffer.subarray(0, bytesRead) };
    }
    const offset = position - this.window.start;
    const bytes = new Uint8Array(this.window.bytes.subarray(offset, offset + length));
    this.onRead?.(bytes.length);
    return bytes;
  }
}

function refuse(error: unknown): never {
  throw new Refusal(`Its Deflate64 data is damaged or cut short: ${messageOf(error)}.`);
}
