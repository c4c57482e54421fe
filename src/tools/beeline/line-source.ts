import { readFileSync } from 'node:fs';
import { FarehouseError, messageOf } from '../../errors.js';

/** Where statements come from, and the answers to `!connect`'s questions. */
export interface LineSource {
  /** A script's path. */
  name?: string;
  /** The next line, or undefined at the end. */
  ask(question: string, options?: { secret?: boolean }): Promise<string | undefined>;
}

export function linesOf(text: string, name?: string): LineSource {
  const lines = text.split(/\r\n?|\n/).values();
  return { name, ask: () => Promise.resolve(lines.next().value) };
}

/** Piped input. Each line is taken as it arrives. */
export function pipedLines(signal: AbortSignal): LineSource {
  let lines: AsyncIterator<string, undefined> | undefined;
  return {
    async ask() {
      const { createInterface } = await import('node:readline');
      lines ??= createInterface({ input: process.stdin, crlfDelay: Infinity, signal })[
        Symbol.asyncIterator
      ]();
      return (await lines.next()).value;
    },
  };
}

/** A user's text file: UTF-8, or UTF-16 with a byte order mark, or else Windows-1252. */
export async function readText(path: string): Promise<string> {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new FarehouseError(`Cannot read ${path}: ${messageOf(error).replace(/^\w+: |,.*/g, '')}.`);
  }
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    if (encoding !== 'utf-8') throw new FarehouseError(`Cannot read ${path}: its UTF-16 is damaged.`);
    return (await import('iconv-lite')).default.decode(bytes, 'windows-1252');
  }
}
