import { randomBytes } from 'node:crypto';
import { ID_LENGTH } from './part-files.js';
import { LF } from '../sniff/line-blocks.js';

export function newId(): string {
  return randomBytes(ID_LENGTH / 2).toString('hex');
}

export function newPackName(): string {
  return `${newId()}.pack`;
}

/** A part's text as it stands in a pack. */
export function tagLines(id: string, text: Buffer): Buffer {
  const ends = lineEnds(text);
  const tag = Buffer.from(id);
  const tagged = Buffer.allocUnsafe(text.length + ends.length * tag.length);
  let start = 0;
  let at = 0;
  for (const end of ends) {
    tagged.set(tag, at);
    at += tag.length + text.copy(tagged, at + tag.length, start, end);
    start = end;
  }
  return tagged;
}

/** A pack with the lines of these parts alone. */
export function keepLines(pack: Buffer, ids: ReadonlySet<string>): Buffer {
  const lines = lineEnds(pack).map((end, at, ends) => pack.subarray(ends[at - 1] ?? 0, end));
  return Buffer.concat(lines.filter((line) => ids.has(line.toString('latin1', 0, ID_LENGTH))));
}

function lineEnds(text: Buffer): number[] {
  const ends: number[] = [];
  for (let end = 0; end < text.length;) ends.push((end = text.indexOf(LF, end) + 1 || text.length));
  return ends;
}
