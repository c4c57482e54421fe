import { Readable } from 'node:stream';
import tar from 'tar-stream';
import { FarehouseError, messageOf } from '../../../errors.js';
import type { Entry } from './entry.js';
import { whyNotData } from './not-data.js';
import type { Bytes } from './peek.js';
import { Refusal } from './refusal.js';

const BLOCK = 512;

interface Header {
  name: string;
  type: string | null;
  size: number;
  byteOffset: number;
  pax: Record<string, string> | null;
}

/** The files of a tar, as they come. */
export async function* tarEntries(archive: Bytes): AsyncIterable<Entry> {
  let length = 0;
  let end = 0;
  async function* copied(): Bytes {
    for await (const chunk of archive) {
      length += chunk.length;
      yield Buffer.from(chunk);
    }
  }
  const extract = tar.extract();
  const input = Readable.from(copied(), { highWaterMark: 1 }).on('error', (error) => extract.destroy(error));
  input.pipe(extract as unknown as NodeJS.WritableStream);
  try {
    for await (const stream of refusing(extract)) {
      const header = stream.header as unknown as Header;
      const chunks = refusing(stream as Bytes);
      end = header.byteOffset + Math.ceil(header.size / BLOCK) * BLOCK;
      if (header.type !== 'directory') yield entryOf(header, chunks);
      while (!(await chunks.next()).done);
    }
    // Cut between two files, it would look whole but for the empty blocks that end every tar.
    if (length < end + BLOCK) throw damaged('its end mark is missing');
  } finally {
    input.destroy();
  }
}

function entryOf(header: Header, chunks: AsyncIterator<Buffer>): Entry {
  const name = header.name.replace(/^(\.\/)+/, '');
  if (header.type === null || Object.keys(header.pax ?? {}).some((key) => key.startsWith('GNU.sparse')))
    throw new Refusal(
      `The tar holds ${name} in a form that cannot be read, such as sparse. Unpack it first.`,
    );
  const isFile = header.type === 'file' || header.type === 'contiguous-file';
  return {
    name,
    whyNotData: isFile ? whyNotData(name) : 'not a regular file',
    // Without `return`, since a reader that stops early must not close the archive.
    read: () => ({ [Symbol.asyncIterator]: () => ({ next: () => chunks.next() }) }),
  };
}

async function* refusing<T>(items: AsyncIterable<T>): AsyncGenerator<T> {
  try {
    yield* items;
  } catch (error) {
    const isOurs = error instanceof FarehouseError || (error instanceof Error && error.name === 'AbortError');
    throw isOurs ? error : damaged(messageOf(error).replace(/\..*/, ''));
  }
}

function damaged(why: string): Refusal {
  return new Refusal(`The tar is damaged or cut short: ${why}.`);
}
