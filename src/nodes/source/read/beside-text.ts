// A zip of text files often also holds a backup, or the same rows for another tool. Those load only if a source asks.
import { binaryFormatOf, HEAD_BYTES } from '../binary/formats.js';
import { decompress } from './decompress.js';
import type { Entry } from './entry.js';
import { codecOf, isTar, isZip } from './magic.js';
import { peek, type Bytes } from './peek.js';
import { Refusal } from './refusal.js';
import { isJsonOrWorkbook, isPlainText } from './same-table.js';

export const BESIDE_TEXT = 'beside text files; `mixed_archives: true` in the source loads it too';

/** A zip's entries with their `content`. Where one is an archive or a binary table, the text comes before it. */
export async function textFirst(entries: readonly Entry[]): Promise<readonly Entry[]> {
  if (entries.filter(({ whyNotData }) => whyNotData === undefined).length < 2) return entries;
  const sorted: Entry[] = [];
  for (const entry of entries) sorted.push({ ...entry, content: await contentOf(entry) });
  if (!sorted.some(({ content }) => content === 'other')) return entries;
  return sorted.sort((a, b) => Number(b.content === 'text') - Number(a.content === 'text'));
}

async function contentOf(entry: Entry): Promise<Entry['content']> {
  if (entry.whyNotData !== undefined || isJsonOrWorkbook(entry.name)) return undefined;
  if (isPlainText(entry.name)) return 'text';
  return contentIn(entry.read(), true).catch((error: unknown) => {
    // Its damage is met again if it is read.
    if (error instanceof Refusal) return 'other';
    throw error;
  });
}

/** Text may be in gzip or bzip2. */
async function contentIn(bytes: Bytes, mayBePacked: boolean): Promise<Entry['content']> {
  const { head, all } = await peek(bytes, HEAD_BYTES);
  const codec = codecOf(head);
  if (mayBePacked && (codec === 'gzip' || codec === 'bzip2')) return contentIn(decompress(codec, all), false);
  return codec || isZip(head) || isTar(head) || binaryFormatOf(head) ? 'other' : 'text';
}
