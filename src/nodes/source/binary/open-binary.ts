import { createHash } from 'node:crypto';
import type { Part } from '../landing/manifest.js';
import type { Bytes } from '../read/peek.js';
import { LIMITS, Misfit, MissingColumns, Refusal } from '../read/refusal.js';
import { describeColumns } from '../sniff/describe-reading.js';
import { describeMisfit, type Match } from '../sniff/match-columns.js';
import type { Declared, Table } from '../sniff/open-table.js';
import type { Source } from '../spec/source-spec.js';
import type { BinaryFormat } from './formats.js';
import { describeUnreadable, matchBinary } from './match-binary.js';
import { scannerFor } from './scanner.js';

/** The file is landed as it is. Its schema may stand at its end, so only `finish` can say that it does not fit. */
export async function openBinary(
  format: BinaryFormat,
  bytes: Bytes,
  source: Source,
  declared: Declared,
): Promise<Table> {
  const scanner = await scannerFor(format);
  const hash = createHash('sha256');
  let length = 0;
  async function* body(): Bytes {
    for await (const chunk of bytes) {
      hash.update(chunk);
      scanner.read(chunk);
      length += chunk.length;
      yield chunk;
    }
  }
  return {
    body: body(),
    finish() {
      const { fields, rows, ...hints } = scanner.finish();
      if (fields.length > LIMITS.columns)
        throw new Refusal(`It has ${fields.length} columns, and the limit is ${LIMITS.columns}.`);
      const header = fields.map(({ name }) => name);
      const binary = { format, types: fields.map(({ type }) => type), ...hints };
      const matched = matchBinary(source, header, binary.types);
      requireFit(matched.match, header, source);
      const unreadable = describeUnreadable(matched, header);
      if (unreadable !== undefined) throw new Refusal(unreadable);
      const sha256 = hash.digest('hex');
      return {
        part: { ...spellingOfText(declared), header, binary, sha256, bytes: length, lines: rows, skipped: 0 },
        notes: describeColumns(matched.match),
      };
    },
  };
}

function requireFit(match: Match, header: readonly string[], source: Source): void {
  const lacks = describeMisfit(match);
  if (lacks === undefined) return;
  const isOfSource = 2 * match.fields.size >= Math.min(source.columns.length, header.length);
  throw isOfSource ? new MissingColumns(lacks) : new Misfit(lacks);
}

/** For its string columns that hold dates or numbers. Nothing samples them, so only a flag or the source settles those. */
function spellingOfText({
  dates,
  decimal,
}: Declared): Pick<Part, 'separator' | 'quoted' | 'backslash' | 'marked' | 'evidence' | 'landedWith'> {
  return {
    separator: ',',
    quoted: false,
    backslash: false,
    marked: false,
    evidence: {
      dates,
      datesBasis: dates && 'flag',
      decimal,
      decimalBasis: decimal && 'flag',
      widths: [],
      unusual: [],
    },
    landedWith: {},
  };
}
