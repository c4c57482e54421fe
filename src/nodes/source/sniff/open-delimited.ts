import type { Part } from '../landing/manifest.js';
import { peek, type Bytes } from '../read/peek.js';
import { Refusal } from '../read/refusal.js';
import type { Source } from '../spec/source-spec.js';
import { settleEvidence } from './conventions.js';
import { describeReading } from './describe-reading.js';
import { describeEmptyStrings } from './empty-strings.js';
import { LandedText } from './landed-text.js';
import { LegacyText } from './legacy-text.js';
import { LF, lineBlocks } from './line-blocks.js';
import { exactName, namesOf, normalName } from './match-columns.js';
import { countLineBreaks } from './record-cutter.js';
import { sniff, type Sniffed } from './sniff.js';
import type { Declared, UnhashedTable } from './table.js';

const HEAD_BYTES = 1 << 17;
const MAX_NAME = 200;

/** Delimited text. Its head tells the separator and the header. */
export async function openDelimited(
  bytes: Bytes,
  source: Source,
  declared: Declared,
): Promise<UnhashedTable> {
  const text = await openText(bytes, declared.encoding ?? source.encoding);
  const sniffed = sniffHead(text, source);
  const above = text.head.slice(0, sniffed.start);
  const landed = new LandedText(source, sniffed, countLineBreaks(above) + 1);
  return {
    body: landed.from(after(text.blocks, Buffer.byteLength(text.bom + above))),
    finish() {
      text.legacy.requirePlausible();
      const found = { ...landed.survey.evidence(landed.cutter.lines), encoding: text.encoding() };
      const evidence = settleEvidence(found, source, declared);
      const landedWith = {
        encodingFlag: declared.encoding,
        headerless: sniffed.headerless,
        layout: sniffed.layout,
        footerLines: landed.footer.lines || undefined,
        skipFooter: source.skip_footer,
        verbatim: source.verbatim,
      };
      return {
        part: { ...describePart(sniffed, landed), evidence, landedWith },
        notes: [
          ...describeReading(sniffed, evidence, source, text.legacy.notes()),
          ...describeEmptyStrings(sniffed, source),
          ...landed.notes(),
        ],
      };
    },
  };
}

interface Text {
  bom: string;
  /** Its first lines, after the BOM. */
  head: string;
  /** All of it, as UTF-8. */
  blocks: Bytes;
  legacy: LegacyText;
  /** What it has been read as so far, unless that is UTF-8. */
  encoding(): string | undefined;
}

async function openText(bytes: Bytes, encoding: string | undefined): Promise<Text> {
  const legacy = new LegacyText(encoding);
  let wide: string | undefined;
  const { head, all } = await peek(
    lineBlocks(bytes, legacy, (name) => (wide = name)),
    HEAD_BYTES,
  );
  const text = head.toString('utf8', 0, head.indexOf(LF, HEAD_BYTES) + 1 || head.length);
  const rest = text.replace(/^\ufeff+/, '');
  return {
    bom: text.slice(0, text.length - rest.length),
    head: rest,
    blocks: all,
    legacy,
    encoding: () => (legacy.isUsed ? legacy.encoding : wide),
  };
}

function sniffHead({ head, legacy }: Text, source: Source): Sniffed {
  try {
    const sniffed = sniff(head, source);
    requireOneOfEach(sniffed);
    return sniffed;
  } catch (error) {
    // A header in another code page matches no column, and then the encoding is the cause to name.
    if (!head.includes('\0')) legacy.requirePlausible();
    throw error;
  }
}

/** A name may stand twice in a header, as after a join, as long as it does not matter which is read. */
function requireOneOfEach({ header, sample, match }: Sniffed): void {
  const normal = header.map(normalName);
  const exact = header.map(exactName);
  for (const [column, at] of match.fields) {
    if (column.path) continue;
    const isNamedExactly = namesOf(column).some((name) => exactName(name) === exact[at]);
    const names = isNamedExactly ? exact : normal;
    const other = names.findIndex((name, index) => index !== at && name === names[at]);
    if (other < 0 || sample.every(({ fields }) => fields.length <= other || fields[at] === fields[other]))
      continue;
    const cure =
      exact[at] === exact[other] ? 'Rename one.' : 'Put the header that is meant in its `aliases`.';
    throw new Refusal(
      `Columns ${at + 1} and ${other + 1} are both named for ${column.name}, and they differ. ${cure}`,
    );
  }
}

function describePart(
  sniffed: Sniffed,
  { cutter, bytes, footer }: LandedText,
): Omit<Part, 'id' | 'sha256' | 'evidence'> {
  return {
    ...sniffed.dialect,
    header: sniffed.header.map((name) => name.slice(0, MAX_NAME)),
    bytes,
    lines: cutter.lines,
    skipped: sniffed.skipped + cutter.blanks + footer.lines,
    quoted: cutter.quoted,
    marked: cutter.marked,
    formulas: cutter.formulas || undefined,
  };
}

async function* after(blocks: Bytes, offset: number): Bytes {
  for await (const block of blocks) {
    if (offset < block.length) yield block.subarray(offset);
    offset = Math.max(0, offset - block.length);
  }
}
