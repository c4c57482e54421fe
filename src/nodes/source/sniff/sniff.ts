import { counted } from '../../../wording.js';
import { LIMITS, Misfit, MissingColumns, Refusal } from '../read/refusal.js';
import type { Source } from '../spec/source-spec.js';
import { dialectsOf } from './dialects.js';
import { excerpt } from './excerpt.js';
import { columnMatcher, describeMisfit, isNameless, type Match } from './match-columns.js';
import { readRecordOrLine, type Dialect, type TextRecord } from './read-record.js';
import { couldBeRow, isWhole, typedValues, type TableShape } from './table-shape.js';
import { isRuler, isUnitsRow } from './under-header.js';

/** How a file is laid out, as told from its head. */
export interface Sniffed extends TableShape {
  /** It has no header. `layout` stands in for one, or else the source's columns do. */
  headerless?: boolean;
  layout?: string;
  /** Where the rows begin, and how many records come before that. */
  start: number;
  skipped: number;
  /** The line of units under the header. */
  units?: string;
  /** The first rows. */
  sample: TextRecord[];
}

const TITLE_LINES = 100;
const SAMPLE_ROWS = 200;

interface Candidate {
  dialect: Dialect;
  record: TextRecord;
  match: Match;
}

/** Finds the separator and the header by trying each on the source's columns. Throws a `Refusal` if none fits. */
export function sniff(text: string, source: Source): Sniffed {
  if (text.trim() === '') throw new Misfit('It is empty.');
  const dialects = dialectsOf(text, source);
  if (source.header === false)
    return (
      withLayout(text, dialects, source) ??
      inDeclaredOrder(text, dialects, source) ??
      refuseRows(text, dialects, source)
    );
  const best = findHeader(text, dialects, source);
  if (best && describeMisfit(best.match) === undefined) return withHeader(text, best, source);
  const byLayout = source.header ? undefined : withLayout(text, dialects, source);
  return byLayout ?? refuseHeader(text, best, source);
}

/** The names that the fields of a file with no header may have: all columns, or those that are read and not derived. */
export function declaredHeaders({ columns, inputs }: Source): string[][] {
  const read = [...columns.filter(({ derive }) => derive === undefined), ...inputs];
  const all = columns.filter(({ from_file }) => from_file !== false);
  return [all, read].map((list) => list.filter((each) => !each.from_path).map(({ name }) => name));
}

function findHeader(text: string, dialects: readonly Dialect[], source: Source): Candidate | undefined {
  const matcher = columnMatcher(source);
  const enough = LIMITS.columns + Math.min(2, source.columns.length);
  const score = ({ match }: Candidate): number =>
    match.fields.size + (describeMisfit(match) ? 0 : LIMITS.columns);
  let best: Candidate | undefined;
  for (let at = 0, line = 0; at < text.length && line < TITLE_LINES; line++) {
    let next = text.length;
    for (const dialect of dialects) {
      // Unless the source says so, spaces separate only the quoted names that R writes.
      const isGuessedSpace = dialect.separator === ' ' && source.delimiter === undefined;
      if (isGuessedSpace && !text.startsWith('"', at)) continue;
      const record = readRecordOrLine(text, at, dialect);
      next = Math.min(next, record.next);
      if (record.fields.length > LIMITS.columns && !isGuessedSpace)
        throw new Refusal(`It has ${record.fields.length} columns, and the limit is ${LIMITS.columns}.`);
      const candidate = { dialect, record, match: matcher(record.fields) };
      if (!best || score(candidate) > score(best)) best = candidate;
    }
    if (best && score(best) >= enough) break;
    at = next;
  }
  return best;
}

function withHeader(text: string, { dialect, record, match }: Candidate, source: Source): Sniffed {
  const below = readSample(text, record.next, dialect);
  const names = hasRowNames(record.fields, below) ? ['', ...record.fields] : record.fields;
  const header = withoutUnusedEnd(names, match, below);
  const shape = { dialect, header, headerWidth: names.length, match: columnMatcher(source)(header) };
  const beginning = findFirstRow(text, record.next, shape, source);
  return {
    ...shape,
    ...beginning,
    sample: readSample(text, Math.max(beginning.start, record.next), dialect),
  };
}

/** R's `write.table` gives the row names no heading. */
export function hasRowNames(header: readonly string[], sample: readonly TextRecord[]): boolean {
  const longer = sample.filter(({ fields }) => fields.length === header.length + 1);
  if (longer.length === 0 || longer.length < sample.length * 0.9) return false;
  const areNumbered = longer.every(({ fields }) => /^\d+$/.test(fields[0] ?? ''));
  const areDistinct = new Set(longer.map(({ fields }) => fields[0])).size === longer.length;
  // Otherwise the extra field is that of a trailing separator.
  return areNumbered && areDistinct && longer.some(({ fields }) => fields.at(-1) !== '');
}

function withoutUnusedEnd(names: readonly string[], match: Match, sample: readonly TextRecord[]): string[] {
  const header = [...names];
  const isUnused = (at: number): boolean =>
    ![...match.fields.values()].includes(at) &&
    isNameless(header[at] ?? '') &&
    sample.filter(({ fields }) => !['', 'NA'].includes(fields[at] ?? '')).length <= sample.length / 2;
  while (header.length > 1 && isUnused(header.length - 1)) header.pop();
  return header;
}

/** Passes over titles, the header, and the units or the ruler under it. */
function findFirstRow(
  text: string,
  afterHeader: number,
  shape: TableShape,
  { verbatim }: Source,
): Pick<Sniffed, 'start' | 'skipped' | 'units'> {
  let start = 0;
  let skipped = 0;
  let units: string | undefined;
  for (; start < text.length; skipped++) {
    const { fields, end, next } = readRecordOrLine(text, start, shape.dialect);
    const line = text.slice(start, end);
    // Rows above the header, where files were pasted together, are no titles. The header then counts as a repeat.
    if (next < afterHeader && isSurelyRow(fields, shape)) break;
    if (start >= afterHeader && verbatim) break;
    if (start >= afterHeader && !isRuler(line, shape)) {
      if (units !== undefined || !isUnitsRow(fields, shape)) break;
      units = line;
    }
    start = next;
  }
  return { start, skipped, units };
}

function isSurelyRow(fields: readonly string[], shape: TableShape): boolean {
  const places = [...shape.match.fields.values()];
  const isFull = places.length > 1 && places.every((at) => fields[at]);
  return (isFull || typedValues(fields, shape).length > 0) && couldBeRow(fields, shape);
}

function withLayout(text: string, dialects: readonly Dialect[], source: Source): Sniffed | undefined {
  for (const [layout, header] of Object.entries(source.layouts)) {
    const fitting = readingsOf(text, dialects, header, source).find((sniffed) => {
      const isRow = ({ fields }: TextRecord): boolean => couldBeRow(fields, sniffed);
      return isMost(sniffed.sample, isRow) && (source.header === false || !beginsWithNames(sniffed));
    });
    if (fitting) return { ...fitting, layout };
  }
  return undefined;
}

/** A first line that does not fit could be a header that says these columns are others. */
function beginsWithNames(sniffed: Sniffed): boolean {
  const fields = sniffed.sample[0]?.fields ?? [];
  const isFilled = fields.filter(Boolean).length > sniffed.header.length / 2;
  return isFilled && !couldBeRow(fields, sniffed) && !fields.some((field) => /^[\d.,]+$/.test(field));
}

/** The source has said what the fields are, so only their number counts. A value that does not fit is a reject. */
function inDeclaredOrder(text: string, dialects: readonly Dialect[], source: Source): Sniffed | undefined {
  const readings = declaredHeaders(source).flatMap((header) => readingsOf(text, dialects, header, source));
  const rowsOf = ({ sample }: Sniffed): TextRecord[] =>
    sample.slice(0, Math.max(1, sample.length - (source.skip_footer ?? 0)));
  const fitting = (test: typeof couldBeRow): Sniffed | undefined =>
    readings.find((sniffed) => isMost(rowsOf(sniffed), ({ fields }) => test(fields, sniffed)));
  return fitting(couldBeRow) ?? fitting(isWhole);
}

/** The text in each dialect, as rows under a header that it does not have. */
function readingsOf(text: string, dialects: readonly Dialect[], header: string[], source: Source): Sniffed[] {
  const match = columnMatcher(source)(header);
  if (describeMisfit(match)) return [];
  const common = { header, headerWidth: header.length, match, headerless: true, start: 0, skipped: 0 };
  return dialects.map((dialect) => ({ ...common, dialect, sample: readSample(text, 0, dialect) }));
}

function isMost(records: readonly TextRecord[], test: (record: TextRecord) => boolean): boolean {
  return records.filter(test).length > records.length / 2;
}

function readSample(text: string, start: number, dialect: Dialect): TextRecord[] {
  const sample: TextRecord[] = [];
  for (let at = start; at < text.length && sample.length < SAMPLE_ROWS;) {
    const record = readRecordOrLine(text, at, dialect);
    if (record.fields.some(Boolean)) sample.push(record);
    at = record.next;
  }
  return sample;
}

function refuseHeader(text: string, best: Candidate | undefined, source: Source): never {
  const lacks = describeMisfit(best?.match ?? columnMatcher(source)([])) ?? '';
  requireTable(text, lacks);
  if (best && best.match.fields.size > 0) {
    // A lookup table may share a column or two with the source, and is still no table of it.
    const isOfSource =
      2 * best.match.fields.size >= Math.min(source.columns.length, best.record.fields.length);
    throw isOfSource ? new MissingColumns(lacks) : new Misfit(lacks);
  }
  const layouts = Object.entries(source.layouts).map(([name, header]) => `${name}, ${header.length} columns`);
  const unfit = layouts.length > 0 ? ` Its rows fit no layout without a header (${layouts.join('; ')}).` : '';
  throw new Misfit(
    `No header of ${source.name} was found in what begins ${firstLine(text)}. ${lacks}${unfit} ` +
      `If it has no header, set \`header: false\` in the source. ${describeDelimiter(source)}`,
  );
}

function refuseRows(text: string, dialects: readonly Dialect[], source: Source): never {
  const expected = `The source has \`header: false\` and ${counted(source.columns.length, 'column')}.`;
  requireTable(text, expected);
  const likely = dialects.filter(({ separator }) => separator !== ' ' || source.delimiter === ' ');
  const width = Math.max(...likely.map((dialect) => readRecordOrLine(text, 0, dialect).fields.length));
  throw new Misfit(
    `${expected} Most lines have another number of fields; the first, ${firstLine(text)}, has ${width}. ` +
      `Declare a column for each field, or list the fields under \`layouts\`. ${describeDelimiter(source)}`,
  );
}

export function requireTable(text: string, detail: string): void {
  if (text.slice(0, 1024).includes('\0')) throw new Misfit('It is not text.');
  if (/^\s*<(!doctype|html|head|body|\?xml|!--|h1|title|meta)/i.test(text))
    throw new Misfit(`It is an HTML or XML page, not a table. ${detail}`);
}

function firstLine(text: string): string {
  return excerpt(/\S[^\r\n]*/.exec(text)?.[0] ?? '');
}

function describeDelimiter({ delimiter }: Source): string {
  return delimiter === undefined
    ? 'If its fields are separated in an unusual way, set `delimiter`.'
    : `The source's \`delimiter\` is ${JSON.stringify(delimiter)}.`;
}
