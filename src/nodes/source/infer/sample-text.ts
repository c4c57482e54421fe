import { Misfit } from '../read/refusal.js';
import { dialectsOf } from '../sniff/dialects.js';
import { quotesEmptyStrings } from '../sniff/empty-strings.js';
import { findFooter, GUESSED_FOOTER_LINES } from '../sniff/footer.js';
import { isNameless } from '../sniff/match-columns.js';
import { readRecord, readRecordOrLine, type Dialect } from '../sniff/read-record.js';
import { hasRowNames, requireTable } from '../sniff/sniff.js';
import { isWhole, type TableShape } from '../sniff/table-shape.js';
import { isRuler, isUnitsRow } from '../sniff/under-header.js';
import type { Source, SourceColumn } from '../spec/source-spec.js';
import { chooseType } from './choose-type.js';
import { snakeCase } from './column-names.js';
import { guessBeginning, readRecords, type Beginning } from './guess-header.js';
import type { Sample, SampledColumn, Setting } from './sample.js';
import { spellingOf } from './spelling.js';

type Known = Pick<Source, 'delimiter' | 'quote' | 'escape'>;

const DUMP = { quote: 'none', escape: 'backslash' } as const;
/** So many rows tell which columns have numbers or dates, and those tell a footer from a row. */
const DRAFT_ROWS = 200;

/** The columns of delimited text. Unless it `isWhole`, the text ends after some line of the file. */
export function sampleText(text: string, isWholeFile: boolean, known: Known = {}): Sample {
  requireTable(text, '');
  const dump = known.delimiter === undefined ? asDump(text) : undefined;
  const beginning = dump ?? guessBeginning(text, dialectsOf(text, known));
  if (!beginning) throw new Misfit('It is empty.');
  const { dialect } = beginning;
  const header = headerOf(text, beginning);
  const lines = linesOf(text, beginning.header?.next ?? 0, dialect);
  const rows = rowsOf(lines, draftShape(header, lines, dialect), isWholeFile);
  const columns = columnsOf(header, rows).filter(
    (column) => !beginning.header || !isFiller(column, rows.length),
  );
  return {
    columns,
    rows: rows.length,
    isWhole: isWholeFile,
    separator: dialect.separator,
    settings: [
      ...settingsOf(beginning, dump !== undefined, known),
      ...(known.delimiter === undefined
        ? verbatimSetting(lines.slice(0, isWholeFile ? undefined : -1), rows.length, dialect)
        : []),
    ],
    notes: [],
  };
}

function asDump(text: string): Beginning | undefined {
  if (!/\t\\N(\t|\r?$)|^\\N\t/m.test(text)) return undefined;
  const beginning = guessBeginning(text, dialectsOf(text, { ...DUMP, delimiter: '\t' }));
  return beginning?.header ? undefined : beginning;
}

function headerOf(text: string, { header, width, dialect }: Beginning): string[] {
  if (!header) return Array.from({ length: width }, (_, at) => `column_${at + 1}`);
  return hasRowNames(header.fields, readRecords(text, header.next, dialect, DRAFT_ROWS))
    ? ['', ...header.fields]
    : header.fields;
}

function linesOf(text: string, start: number, dialect: Dialect): string[] {
  const lines: string[] = [];
  for (let at = start; at < text.length;) {
    const { end, next } = readRecordOrLine(text, at, dialect);
    lines.push(text.slice(at, end));
    at = next;
  }
  return lines.slice(0, lines.findLastIndex((line) => line.trim() !== '') + 1);
}

/** With the types that the rows in the middle suggest. */
function draftShape(header: string[], lines: readonly string[], dialect: Dialect): TableShape {
  const end = lines.length - Math.min(GUESSED_FOOTER_LINES, Math.floor(lines.length / 2));
  const rows = lines
    .slice(end > 1 ? 1 : 0, Math.min(end, DRAFT_ROWS))
    .map((line) => readRecord(line, 0, dialect).fields);
  const columns = columnsOf(header, rows);
  const given = { spelling: spellingOf(columns, dialect.separator === ';'), isWhole: false, isJson: false };
  const fields = columns.map(({ header: name, values, at }): [SourceColumn, number] => {
    const { type } = chooseType(snakeCase(name), values, given);
    return [{ name, type, required: false, aliases: [], from: [] }, at];
  });
  const match = { fields: new Map(fields), paths: new Map(), derived: [], absent: [], ignored: [] };
  return { dialect, header, headerWidth: header.length, match };
}

/** Without the lines that a load would skip or reject for their shape. */
function rowsOf(lines: readonly string[], shape: TableShape, isWholeFile: boolean): string[][] {
  const last = lines.slice(-GUESSED_FOOTER_LINES - 1);
  const earlier = (): string[] => lines.slice(0, lines.length - last.length);
  const footer = isWholeFile ? findFooter({ lines: last, earlier }, shape).lines : 1;
  const heading = shape.header.join();
  const rows = lines
    .slice(0, lines.length - footer)
    .filter((line) => !isRuler(line, shape))
    .map((line) => readRecord(line, 0, shape.dialect).fields)
    .filter((fields) => fields.some(Boolean) && fields.join() !== heading)
    .filter((fields) => fields.length < shape.header.length || isWhole(fields, shape));
  return rows[0] && isUnitsRow(rows[0], shape) ? rows.slice(1) : rows;
}

function columnsOf(header: readonly string[], rows: readonly string[][]): SampledColumn[] {
  return header.map((name, at) => ({ header: name, at, values: rows.flatMap((fields) => fields[at] || []) }));
}

/** A column without a name that numbers the rows, or is mostly empty as after a trailing separator. */
function isFiller({ header, at, values }: SampledColumn, rows: number): boolean {
  if (
    !/^(|Unnamed: \d+|\.\.\.\d+)$/.test(header) &&
    !(isNameless(header) && values.every((value) => value === 'NA'))
  )
    return false;
  const isIndex = at === 0 && values.every((value) => typeof value === 'string' && /^\d+$/.test(value));
  return isIndex || values.filter((value) => value !== 'NA').length <= rows / 2;
}

/** Not for a file with lines that are no rows, which that key would have read as rows. */
function verbatimSetting(lines: readonly string[], rows: number, dialect: Dialect): Setting[] {
  if (dialect.backslash || dialect.quote !== undefined || !lines.some((line) => line.includes('""')))
    return [];
  const records = lines.map((line) => readRecord(line, 0, dialect));
  const isAllRows = records.filter(({ fields }) => fields.some(Boolean)).length === rows;
  if (!isAllRows || !records[0]?.fields.some((_, at) => quotesEmptyStrings(records, at))) return [];
  const comment =
    'It has "" for an empty string, and nothing for NULL. This keeps them apart, and trims no text.';
  return [{ key: 'verbatim', value: true, comment }];
}

function settingsOf({ header, dialect, width }: Beginning, isDump: boolean, known: Known): Setting[] {
  const settings: Setting[] = [];
  if (!header) {
    const comment =
      'The first line looks like a row. The columns are read in this order, so you may rename them.';
    settings.push({ key: 'header', value: false, comment });
  }
  if (known.delimiter === undefined && (!header || (width === 1 && dialect.separator !== ',')))
    settings.push({ key: 'delimiter', value: dialect.separator });
  if (isDump) {
    const comment = 'With its tabs and \\N, it looks like a dump of MySQL or PostgreSQL.';
    settings.push({ key: 'quote', value: DUMP.quote, comment }, { key: 'escape', value: DUMP.escape });
  }
  return settings;
}
