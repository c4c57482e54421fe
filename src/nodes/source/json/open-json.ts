import type { Bytes } from '../read/peek.js';
import { Misfit, MissingColumns, Refusal } from '../read/refusal.js';
import { settleEvidence } from '../sniff/conventions.js';
import { describeReading } from '../sniff/describe-reading.js';
import { excerpt } from '../sniff/excerpt.js';
import { LegacyText } from '../sniff/legacy-text.js';
import { wideEncodingOf } from '../sniff/line-blocks.js';
import { describeMisfit, describeWeakMatch, type Match } from '../sniff/match-columns.js';
import type { OpenOptions, UnhashedTable } from '../sniff/table.js';
import { Survey } from '../sniff/survey.js';
import { couldBeRow } from '../sniff/table-shape.js';
import type { Source } from '../spec/source-spec.js';
import { JsonRecords } from './json-records.js';
import { jsonText } from './json-text.js';
import { JSON_DIALECT, RecordReader } from './record-reader.js';

const SAMPLE_RECORDS = 200;

/** JSON Lines, an array of objects, or objects one after the other. `head` is how `bytes` begin. */
export async function openJson(
  head: Buffer,
  bytes: Bytes,
  source: Source,
  { declared, isFound }: OpenOptions,
): Promise<UnhashedTable> {
  const encoding = declared.encoding ?? source.encoding;
  const legacy = new LegacyText(encoding);
  const wide = wideEncodingOf(head, encoding);
  const records = new JsonRecords();
  const reader = new RecordReader(source, records.keys);
  const survey = new Survey(reader.shape, (line) => reader.read(line));
  const blocks = records.from(jsonText(bytes, wide, legacy))[Symbol.asyncIterator]();

  const first = await blocks.next().catch((error: unknown) => {
    // Damage is no concern of a source that the file does not belong to.
    const isOther = describeMisfit(reader.match) ?? (isFound && describeWeakMatch(reader.match, source));
    throw error instanceof Refusal && isOther && !error.transient ? new Misfit(error.message) : error;
  });
  const sample = first.done ? [] : first.value.toString().split('\n', SAMPLE_RECORDS).filter(Boolean);
  if (isFound) requireTableOfSource(records, reader, sample, source);
  if (reader.match.fields.size === 0) requireColumns(records, reader.match, source);
  requireOneOfEach(reader, sample);

  let landedBytes = 0;
  async function* body(): Bytes {
    try {
      for (let next = first; !next.done; next = await blocks.next()) {
        landedBytes += next.value.length;
        survey.read(next.value);
        yield next.value;
      }
    } finally {
      await blocks.return?.();
    }
  }
  return {
    body: body(),
    finish() {
      legacy.requirePlausible();
      requireColumns(records, reader.match, source);
      const found = survey.evidence(records.lines);
      const own = {
        widths: [],
        unusual: reader.placesOf(found.unusual),
        encoding: legacy.isUsed ? legacy.encoding : wide,
      };
      const evidence = settleEvidence({ ...found, ...own }, source, declared);
      const isEmpty = records.lines === 0;
      const part = {
        ...JSON_DIALECT,
        format: 'json' as const,
        // With no record it lacks no column.
        header: isEmpty ? reader.shape.header : [...records.keys],
        bytes: landedBytes,
        lines: records.lines,
        skipped: records.blanks,
        quoted: false,
        marked: false,
        evidence,
        landedWith: { encodingFlag: declared.encoding },
      };
      const reading = { match: reader.match, sample: [] };
      return { part, notes: isEmpty ? [] : describeReading(reading, evidence, source, legacy.notes()) };
    },
  };
}

/** Most JSON that lies beside data describes it, and may well share a key or two with it. */
function requireTableOfSource(
  records: JsonRecords,
  reader: RecordReader,
  sample: readonly string[],
  source: Source,
): void {
  const { match } = reader;
  const weak = describeWeakMatch(match, source);
  if (weak !== undefined) throw new Misfit(weak);
  if (records.lines > 1 || records.hasArray) return;
  const isWhole = match.absent.length === 0 || match.ignored.length === 0;
  if (!isWhole || !sample.every((line) => couldBeRow(reader.read(line).fields, reader.shape)))
    throw new Misfit(`It is a single JSON object, and does not look like a row of ${source.name}.`);
}

function requireColumns({ lines, keys }: JsonRecords, match: Match, source: Source): void {
  const lacks = describeMisfit(match);
  if (lacks === undefined || lines === 0) return;
  if (keys.length === 0) throw new Misfit('It is JSON, but has no objects with keys to be rows.');
  const message = `${lacks} Its keys are ${excerpt(keys.join(', '))}.`;
  const isOfSource = 2 * match.fields.size >= Math.min(source.columns.length, keys.length);
  throw isOfSource ? new MissingColumns(message) : new Misfit(message);
}

/** Records may spell a key in several ways, but one record must not have two that differ. */
function requireOneOfEach(reader: RecordReader, sample: readonly string[]): void {
  const clash = sample.flatMap((line) => reader.clashesIn(line))[0];
  if (clash)
    throw new Refusal(
      `The keys ${clash.keys.map(excerpt).join(' and ')} are both named for ${clash.column}, and they differ. Give the one that is meant as its \`path\`.`,
    );
}
