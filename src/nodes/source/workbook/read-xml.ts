import { StringDecoder } from 'node:string_decoder';
import { SaxesParser } from 'saxes';
import type { Bytes } from '../read/peek.js';
import { LIMITS, Refusal } from '../read/refusal.js';

export type Attributes = Partial<Record<string, string>>;

/** Tags come without the prefix of their namespace. */
export interface XmlHandler {
  open(tag: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(tag: string): void;
}

const SLICE_BYTES = 1 << 15;
const MAX_DEPTH = 100;

/** After each slice of the XML, gives what `take` makes of all that the handler has gathered. */
export async function* streamXml<T>(
  bytes: Bytes,
  handler: XmlHandler,
  take: () => Iterable<T>,
): AsyncIterable<T> {
  const parser = new SaxesParser<{ xmlns: false; position: false }>({ xmlns: false, position: false });
  const decoder = new StringDecoder();
  let depth = 0;
  let sinceTag = 0;
  parser.on('error', (error) => {
    throw damagedWorkbook(error.message.replace(/\.$/, ''));
  });
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > MAX_DEPTH)
      throw new Refusal(`Its XML is nested deeper than the limit of ${MAX_DEPTH} levels.`);
    sinceTag = 0;
    handler.open(withoutPrefix(name), attributes);
  });
  parser.on('closetag', ({ name }) => {
    depth--;
    handler.close?.(withoutPrefix(name));
  });
  parser.on('text', (text) => handler.text?.(text));
  parser.on('cdata', (text) => handler.text?.(text));
  for await (const chunk of bytes) {
    for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
      const slice = chunk.subarray(at, at + SLICE_BYTES);
      if ((sinceTag += slice.length) > 2 * LIMITS.lineBytes) throw rowTooLong();
      parser.write(decoder.write(slice));
      yield* take();
    }
  }
  parser.close();
}

export async function readXml(bytes: Bytes, handler: XmlHandler): Promise<void> {
  // With nothing to give, its first step is all of it.
  const steps = streamXml(bytes, handler, () => []);
  await steps[Symbol.asyncIterator]().next();
}

/** The attributes of the tags with these names, in a part that has few of them. */
export async function findTags(bytes: Bytes, ...tags: string[]): Promise<Attributes[]> {
  const found: Attributes[] = [];
  await readXml(bytes, {
    open(tag, attributes) {
      if (tags.includes(tag) && found.push(attributes) > LIMITS.members)
        throw new Refusal(`It has more sheets or parts than the limit of ${LIMITS.members}.`);
    },
  });
  return found;
}

export function damagedWorkbook(why: string): Refusal {
  return new Refusal(`The workbook is damaged: ${why}.`);
}

export function rowTooLong(): Refusal {
  return new Refusal(`It has a cell or a row longer than the limit of ${LIMITS.lineBytes >> 20} MiB.`);
}

function withoutPrefix(name: string): string {
  const colon = name.indexOf(':');
  return colon < 0 ? name : name.slice(colon + 1);
}
