import { readSync } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { peek, type Bytes } from '../read/peek.js';
import { spool } from '../read/spool.js';
import { damagedWorkbook, streamXml, type XmlHandler } from './read-xml.js';
import { RichText } from './rich-text.js';

const PAGE = { strings: 32, characters: 1 << 14 };
/** The first strings are those that repeat most, and in most workbooks they are all. */
const HELD_BYTES = 4 << 20;
const CACHED_PAGES = 64;
/** About what a string costs in memory besides its characters. */
const STRING_BYTES = 24;

/** The texts that cells refer to by number. All but the first few megabytes wait in a temporary file, in pages. */
export class SharedStrings {
  private readonly held: string[] = [];
  private heldBytes = 0;
  /** Where each page begins in the file and the number of its first string, and then the same of the end. */
  private readonly offsets = [0];
  private readonly firsts = [0];
  private file: FileHandle | undefined;
  private readonly cache = new Map<number, string[]>();

  async read(xml: Bytes): Promise<void> {
    const { head, all } = await peek(this.overflow(xml), 1);
    if (head.length > 0) this.file = await spool(all);
  }

  get(index: number): string {
    const text = this.held[index] ?? this.fromFile(index - this.held.length);
    if (text === undefined) throw damagedWorkbook('a cell refers to a text that is not in it');
    return text;
  }

  async close(): Promise<void> {
    await this.file?.close();
  }

  /** Holds the first strings, and gives the pages of the others. */
  private async *overflow(xml: Bytes): Bytes {
    const rich = new RichText();
    const page: string[] = [];
    const full: Buffer[] = [];
    let characters = 0;
    const add = (text: string): void => {
      if (this.heldBytes < HELD_BYTES) return this.hold(text);
      characters += text.length;
      if (page.push(text) < PAGE.strings && characters < PAGE.characters) return;
      full.push(this.toPage(page.splice(0)));
      characters = 0;
    };
    const handler: XmlHandler = {
      open: (tag) => rich.open(tag),
      text: (text) => rich.text(text),
      close: (tag) => (tag === 'si' ? add(rich.take()) : rich.close(tag)),
    };
    yield* streamXml(xml, handler, () => (full.length > 0 ? [Buffer.concat(full.splice(0))] : []));
    if (page.length > 0) yield this.toPage(page);
  }

  private hold(text: string): void {
    // A copy, since a piece of the XML would keep all of its slice in memory.
    this.held.push(Buffer.from(text).toString());
    this.heldBytes += text.length + STRING_BYTES;
  }

  private toPage(texts: readonly string[]): Buffer {
    const page = Buffer.from(JSON.stringify(texts));
    this.offsets.push((this.offsets.at(-1) ?? 0) + page.length);
    this.firsts.push((this.firsts.at(-1) ?? 0) + texts.length);
    return page;
  }

  private fromFile(index: number): string | undefined {
    const number = lastAtMost(this.firsts, index);
    const page = this.cache.get(number) ?? this.readPage(number);
    return page[index - (this.firsts[number] ?? 0)];
  }

  private readPage(number: number): string[] {
    const start = this.offsets[number];
    const end = this.offsets[number + 1];
    if (!this.file || start === undefined || end === undefined) return [];
    const bytes = Buffer.allocUnsafe(end - start);
    readSync(this.file.fd, bytes, 0, bytes.length, start);
    const page = JSON.parse(bytes.toString()) as string[];
    if (this.cache.size >= CACHED_PAGES) this.cache.clear();
    this.cache.set(number, page);
    return page;
  }
}

function lastAtMost(sorted: readonly number[], value: number): number {
  let low = 0;
  for (let high = sorted.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if ((sorted[middle] as number) <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}
