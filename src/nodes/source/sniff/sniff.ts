import { columnMatcher, describeMisfit, isNameless, type Match } from './match-columns.js';
import { LIMITS, Misfit, Refusal } from '../read/refusal.js';
import type { Source } from '../spec/source-spec.js';
import { looksLike } from '../spec/spellings.js';
import { readRecordOrLine, type Dialect, type TextRecord } from './read-record.js';

/** How a file is laid out, as told from its head. */
export interface Sniffed extends Dialect {
  /** One name for each field of a row, without the empty fields at its end. */
  header: string[];
  /** How many fields the header's own line has. */
  headerWidth: number;
  /** The source's layout that stands in for a missing header. */
  layout?: string;
  /** Where the rows begin, and how many records come before that. */
  start: number;
  skipped: number;
  /** The first rows. */
  sample: TextRecord[];
}

const SEPARATORS = [',', ';', '\t', '|', ' '];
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
  const backslash = /\\"[^,;\t|\r\n"]/.test(text) && !/[^,;\t|\r\n"\\ ]""[^,;\t|\r\n"]/.test(text);
  const matcher = columnMatcher(source);
  const best = findHeader(text, backslash, matcher, Math.min(2, source.columns.length));
  if (best && describeMisfit(best.match) === undefined) return withHeader(text, best);
  return withLayout(text, backslash, source) ?? refuse(text, best, source);
}

function findHeader(
  text: string,
  backslash: boolean,
  matcher: (header: string[]) => Match,
  enough: number,
): Candidate | undefined {
  const score = ({ match }: Candidate): number =>
    match.fields.size + (describeMisfit(match) ? 0 : LIMITS.columns);
  let best: Candidate | undefined;
  for (let at = 0, line = 0; at < text.length && line < TITLE_LINES; line++) {
    let next = text.length;
    // Spaces separate only the quoted names that R writes.
    for (const separator of SEPARATORS.filter((char) => char !== ' ' || text.startsWith('"', at))) {
      const dialect = { separator, backslash };
      const record = readRecordOrLine(text, at, dialect);
      next = Math.min(next, record.next);
      if (record.fields.length > LIMITS.columns && separator !== ' ')
        throw new Refusal(`It has ${record.fields.length} columns, and the limit is ${LIMITS.columns}.`);
      const candidate = { dialect, record, match: matcher(record.fields) };
      if (!best || score(candidate) > score(best)) best = candidate;
    }
    if (best && score(best) >= LIMITS.columns + enough) break;
    at = next;
  }
  return best;
}

function withHeader(text: string, { dialect, record, match }: Candidate): Sniffed {
  const sample = readSample(text, record.next, dialect);
  const header = hasRowNames(record.fields, sample) ? ['', ...record.fields] : [...record.fields];
  const headerWidth = header.length;
  const isUnused = (at: number): boolean =>
    ![...match.fields.values()].includes(at) &&
    isNameless(header[at] ?? '') &&
    sample.filter(({ fields }) => !['', 'NA'].includes(fields[at] ?? '')).length <= sample.length / 2;
  while (header.length > 1 && isUnused(header.length - 1)) header.pop();

  // Rows above the header, where files were pasted together, are no titles. The header then counts as a repeat.
  let [start, skipped] = [0, 0];
  while (start < record.next) {
    const above = readRecordOrLine(text, start, dialect);
    if (above.next < record.next && isRow(above, header.length, match)) break;
    [start, skipped] = [above.next, skipped + 1];
  }
  return { ...dialect, header, headerWidth, start, skipped, sample };
}

/** R's `write.table` gives the row names no heading. */
function hasRowNames(header: readonly string[], sample: readonly TextRecord[]): boolean {
  const longer = sample.filter(({ fields }) => fields.length === header.length + 1);
  if (longer.length === 0 || longer.length < sample.length * 0.9) return false;
  const areNumbered = longer.every(({ fields }) => /^\d+$/.test(fields[0] ?? ''));
  const areDistinct = new Set(longer.map(({ fields }) => fields[0])).size === longer.length;
  // Otherwise the extra field is that of a trailing separator.
  return areNumbered && areDistinct && longer.some(({ fields }) => fields.at(-1) !== '');
}

function withLayout(text: string, backslash: boolean, source: Source): Sniffed | undefined {
  for (const [layout, header] of Object.entries(source.layouts)) {
    const match = columnMatcher(source)(header);
    if (describeMisfit(match)) continue;
    for (const separator of SEPARATORS) {
      const sample = readSample(text, 0, { separator, backslash });
      const fits = sample.map((record) => isRow(record, header.length, match, true));
      // A first line that does not fit could be a header that says these columns are others.
      const hasHeader = !fits[0] && (sample[0]?.fields.filter(Boolean).length ?? 0) > header.length / 2;
      const isNamed = hasHeader && !sample[0]?.fields.some((field) => /^[\d.,]+$/.test(field));
      if (isNamed || fits.filter(Boolean).length <= sample.length / 2) continue;
      return {
        separator,
        backslash,
        header,
        headerWidth: header.length,
        layout,
        start: 0,
        skipped: 0,
        sample,
      };
    }
  }
  return undefined;
}

function isRow({ fields }: TextRecord, width: number, match: Match, mayBeAllText = false): boolean {
  if (fields.length < width || fields.slice(width).some((field) => field !== '' && field !== 'NA'))
    return false;
  const read = [...match.fields].map(([column, at]) => ({ column, value: fields[at] ?? '' }));
  const hasTyped = read.some(({ column, value }) => column.type.family !== 'string' && value !== '');
  const isFull = read.length > 1 && read.every(({ value }) => value !== '');
  return (hasTyped || isFull || mayBeAllText) && read.every(({ column, value }) => looksLike(column, value));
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

function refuse(text: string, best: Candidate | undefined, source: Source): never {
  if (text.slice(0, 1024).includes('\0')) throw new Misfit('It is not text.');
  const lacks = describeMisfit(best?.match ?? columnMatcher(source)([])) ?? '';
  if (/^\s*<(!doctype|html|head|body|\?xml|!--|h1|title|meta)/i.test(text))
    throw new Misfit(`It is an HTML or XML page, not a table. ${lacks}`);
  if (best && best.match.fields.size > 0) throw new Misfit(lacks);
  const first = /\S[^\r\n]{0,79}/.exec(text)?.[0].replace(/\p{Cc}/gu, ' ') ?? '';
  const layouts = Object.entries(source.layouts).map(([name, header]) => `${name}, ${header.length} columns`);
  const unfit = layouts.length > 0 ? ` Its rows fit no layout without a header (${layouts.join('; ')}).` : '';
  throw new Misfit(`No header of ${source.name} was found in what begins \`${first}\`. ${lacks}${unfit}`);
}
