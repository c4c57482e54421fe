// With no source to say what the columns are, the separator and the header are told from the shape of the first lines.
import { readRecordOrLine, type Dialect, type TextRecord } from '../sniff/read-record.js';
import { readDate } from './read-date.js';
import { readNumber } from './read-number.js';

const LINES = 200;
/** A separator that is rarer in text wins a tie. */
const RARITY = ['\x01', '\t', ';', '|', ',', ' '];

export interface Beginning {
  dialect: Dialect;
  /** Undefined if the first line is a row. */
  header: TextRecord | undefined;
  /** The usual number of fields. */
  width: number;
}

export function guessBeginning(text: string, dialects: readonly Dialect[]): Beginning | undefined {
  const [best] = dialects
    // Spaces separate only the quoted names that R writes.
    .filter(({ separator }) => separator !== ' ' || /^"[^"\n]*" "/.test(text))
    .map((dialect) => readingOf(text, dialect))
    .sort(
      (a, b) =>
        b.score - a.score || RARITY.indexOf(a.dialect.separator) - RARITY.indexOf(b.dialect.separator),
    );
  if (!best || best.records.length === 0) return undefined;
  const { dialect, records, width } = best;
  const at = firstFullLine(records, width);
  const isRow = dialect.separator === '\x01' || looksLikeRow(records.slice(at));
  return { dialect, width, header: isRow ? undefined : records[at] };
}

/** Those that have anything in them, from `start`. */
export function readRecords(text: string, start: number, dialect: Dialect, most = Infinity): TextRecord[] {
  const records: TextRecord[] = [];
  for (let at = start; at < text.length && records.length < most;) {
    const record = readRecordOrLine(text, at, dialect);
    if (record.fields.some(Boolean)) records.push(record);
    at = record.next;
  }
  return records;
}

/** The score is the number of lines that the dialect cuts into the same number of fields, which must be several. */
function readingOf(
  text: string,
  dialect: Dialect,
): { dialect: Dialect; records: TextRecord[]; width: number; score: number } {
  const records = readRecords(text, 0, dialect, LINES);
  const counts = new Map<number, number>();
  for (const { fields, fault } of records)
    if (!fault) counts.set(fields.length, (counts.get(fields.length) ?? 0) + 1);
  const [[width, lines] = [1, 0]] = [...counts]
    .filter(([fields]) => fields > 1)
    .sort((a, b) => b[1] - a[1] || b[0] - a[0]);
  // A header without the separator, over values such as `1,5`, is a table of one column.
  const hasHeader = records.slice(0, 100).some(({ fields }) => fields.length > 1 && !fields.some(isValue));
  const isOneColumn = lines * 3 < records.length || (records[0]?.fields.length === 1 && !hasHeader);
  if (isOneColumn) return { dialect, records, width: 1, score: counts.size === 1 && counts.has(1) ? 0.5 : 0 };
  return { dialect, records, width, score: lines };
}

/** Titles fill few of the columns, and so does a line that groups the names under it. */
function firstFullLine(records: readonly TextRecord[], width: number): number {
  const filled = records.map(({ fields }) => fields.filter(Boolean).length);
  const usual = Math.min(width, filled.toSorted((a, b) => a - b)[Math.floor(filled.length * 0.75)] ?? width);
  const isTitle = ({ fields }: TextRecord, at: number): boolean => {
    const count = filled[at] ?? 0;
    const [next = [], ...below] = records.slice(at + 1, at + 4).map((record) => record.fields);
    // pandas gives its index no name.
    const namesRest = fields[0] === '' && next.some(isValue);
    if (count * 2 <= usual && !namesRest) return true;
    const isNextNames = !next.some(isValue) && (filled[at + 1] ?? 0) > count && below.flat().some(isValue);
    const hasGaps = fields.slice(1).includes('') || fields.length < next.length - 1;
    return isNextNames && (hasGaps || fields.some(isValue));
  };
  return Math.max(
    0,
    records.slice(0, 100).findIndex((record, at) => !isTitle(record, at)),
  );
}

/** A line with numbers or dates is a row, unless they are the years or days that head the columns of a pivot table. */
function looksLikeRow([first, second]: readonly TextRecord[]): boolean {
  const values =
    first?.fields.flatMap((text, at) => (isValue(text) ? [{ text, below: second?.fields[at] ?? '' }] : [])) ??
    [];
  const isHeading = ({ text, below }: (typeof values)[number]): boolean =>
    isYear(text) ? !isYear(below) : readDate(text) !== undefined && isValue(below) && !readDate(below);
  const areYears = values.length > 1 && values.every(({ text }) => isYear(text));
  return values.length > 0 && !areYears && !values.every(isHeading);
}

function isYear(text: string): boolean {
  return /^(19|20)\d\d$/.test(text);
}

function isValue(text: string): boolean {
  return text === '\\N' || (readNumber(text, '.') ?? readNumber(text, ',') ?? readDate(text)) !== undefined;
}
