import { createHash } from 'node:crypto';
import type { Evidence, Part } from '../landing/manifest.js';
import { columnMatcher, normalName, type Match } from './match-columns.js';
import { peek, type Bytes } from '../read/peek.js';
import { Refusal } from '../read/refusal.js';
import type { Source } from '../spec/source-spec.js';
import { describeDoubt } from './doubts.js';
import { lineBlocks } from './line-blocks.js';
import { RecordCutter } from './record-cutter.js';
import { sniff, type Sniffed } from './sniff.js';
import { Survey } from './survey.js';

/** What the user says of a file, which counts above what its values suggest. */
export type Declared = Pick<Evidence, 'dates' | 'decimal' | 'encoding'>;

export interface Table {
  /** What is landed. */
  body: Bytes;
  /** Once the body is read. Throws a `Refusal` if its values can be read in two ways. */
  finish(): { part: Omit<Part, 'id'>; notes: string[] };
}

const HEAD_BYTES = 1 << 17;
const SMALL_BLOCK_BYTES = 1 << 17;
const MAX_NAME = 200;

/** Reads the head of a file, and refuses it before anything is landed if it is no table of this source. */
export async function openTable(bytes: Bytes, source: Source, declared: Declared = {}): Promise<Table> {
  const hash = createHash('sha256');
  const encodings = new Set<string>();
  async function* hashed(): Bytes {
    for await (const chunk of bytes) {
      hash.update(chunk);
      yield chunk;
    }
  }
  const blocks = lineBlocks(hashed(), declared.encoding ?? source.encoding, (name) => encodings.add(name));
  const { head, all } = await peek(blocks, HEAD_BYTES);
  const text = head.toString('utf8', 0, head.indexOf(0x0a, HEAD_BYTES) + 1 || head.length);
  const bom = /^\ufeff*/.exec(text)?.[0] ?? '';
  const sniffed = sniff(text.slice(bom.length), source);
  const { header, separator, backslash } = sniffed;
  const match = columnMatcher(source)(header);
  requireOneOfEach(sniffed, match);

  const survey = new Survey(source, sniffed, match);
  const cutter = new RecordCutter(sniffed, header.length);
  let [skip, size] = [Buffer.byteLength(text.slice(0, bom.length + sniffed.start)), 0];
  function* landed(block: Buffer): Iterable<Buffer> {
    size += block.length;
    survey.read(block);
    // An upload waits until a large block is sent, but may queue a small one for longer than it is lent.
    if (block.length > 0) yield block.length < SMALL_BLOCK_BYTES ? Buffer.from(block) : block;
  }
  async function* body(): Bytes {
    for await (const block of all) {
      if (skip < block.length) yield* landed(cutter.push(block.subarray(skip)));
      skip = Math.max(0, skip - block.length);
    }
    yield* landed(cutter.end((line) => survey.isCut(line)));
  }

  const finish: Table['finish'] = () => {
    const { lines, blanks, quoted, marked } = cutter;
    const found = survey.evidence(lines);
    const evidence = {
      ...found,
      dates: declared.dates ?? found.dates,
      decimal: declared.decimal ?? found.decimal,
      encoding: [...encodings].join(' and ') || undefined,
    };
    const doubt = describeDoubt(evidence, source);
    if (doubt) throw new Refusal(doubt);
    const part = {
      sha256: hash.digest('hex'),
      bytes: size,
      lines,
      skipped: sniffed.skipped + blanks,
      header: header.map((name) => name.slice(0, MAX_NAME)),
      ...{ separator, backslash, quoted, marked, evidence },
    };
    return { part, notes: describeReading(sniffed, match, evidence) };
  };
  return { body: body(), finish };
}

/** A name may stand twice in a header, as after a join, as long as it does not matter which is read. */
function requireOneOfEach({ header, sample }: Sniffed, match: Match): void {
  const names = header.map(normalName);
  for (const [column, at] of match.fields) {
    const other = names.indexOf(names[at] ?? '', at + 1);
    if (other >= 0 && sample.some(({ fields }) => fields.length > other && fields[at] !== fields[other]))
      throw new Refusal(
        `Columns ${at + 1} and ${other + 1} are both named for ${column.name}, and they differ. Rename one.`,
      );
  }
}

function describeReading({ layout }: Sniffed, match: Match, evidence: Evidence): string[] {
  const list = (names: string[]): string =>
    names.map((name) => name.replace(/\p{Cc}+/gu, ' ').slice(0, 60)).join(', ');
  const namesOf = (columns: { name: string }[]): string => list(columns.map(({ name }) => name));
  return [
    layout !== undefined && `No header: read as the layout ${layout}.`,
    evidence.encoding && `Read as ${evidence.encoding}.`,
    evidence.dates && `Dates are ${evidence.dates.replace('_', ' ')}.`,
    !evidence.dates &&
      evidence.unclearDate &&
      `Dates such as ${evidence.unclearDate} are read as the source declares.`,
    evidence.decimal === ',' && 'Numbers have decimal commas.',
    match.derived.length > 0 && `Derived: ${namesOf(match.derived)}.`,
    match.absent.length > 0 && `Missing, so NULL: ${namesOf(match.absent)}.`,
    match.ignored.length > 0 && layout === undefined && `Ignored: ${list(match.ignored)}.`,
  ].filter((note) => typeof note === 'string');
}
