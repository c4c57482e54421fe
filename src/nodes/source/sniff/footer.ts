import { counted } from '../../../wording.js';
import { isNumeric } from '../spec/column-type.js';
import { toHalfWidth } from '../spec/spellings.js';
import { excerpt } from './excerpt.js';
import { readRecord } from './read-record.js';
import { couldBeRow, typedValues, type TableShape } from './table-shape.js';
import { isRuler } from './under-header.js';

export interface Footer {
  /** How many of the file's last lines are no rows. */
  lines: number;
  notes: string[];
}

export interface FileEnd {
  /** The last records, blank ones included, but not the empty lines that end the file. */
  lines: readonly string[];
  /** The records before those, if the file is small enough for them to have been kept. */
  earlier(): readonly string[] | undefined;
}

/** How many lines at the end of a file may be found to be a footer, without `skip_footer`. */
export const GUESSED_FOOTER_LINES = 8;

const SHELL_SUMMARY =
  /^(?:\(\d+ (?:rows?|row\(s\))(?: affected)?\)|[\d,]+ (?:rows?|row\(s\)|records?(?:\(s\))?) (?:selected|in set|affected|returned)\b.*|(?:Time taken|Completion time|Elapsed): .*\d.*)$/i;
const TOTAL_LABEL =
  /^(?:(?:grand |overall )?totals?(?: g[ée]n[ée]ral| geral)?|sum|summe|gesamt(?:summe|ergebnis)?|totale|totaal|totalt|summa|suma|razem|итого|всего|総?合計|総計|合计|总计|總計|합계|총계) ?:?$/iu;
const CURE = 'set `skip_footer` in the source to the number of lines after the last row';

/** The last `count` lines, whatever they hold. */
export function declaredFooter({ lines }: FileEnd, count: number, shape: TableShape): Footer {
  const footer = count > 0 ? lines.slice(-count) : [];
  const first = footer.find((line) => fieldsOf(line, shape).some(Boolean));
  const notes =
    first === undefined ? [] : [`${describeSkipped(footer.length, first)}, as \`skip_footer\` says.`];
  return { lines: footer.length, notes };
}

/** The lines that a report or a database shell put under the table. One that may be a row stays, with a note. */
export function findFooter(end: FileEnd, shape: TableShape): Footer {
  const { lines } = end;
  let start = lines.length;
  const notes: string[] = [];
  for (const [at, line] of [...lines.entries()].reverse()) {
    if (!fieldsOf(line, shape).some(Boolean)) continue;
    const verdict = judgeLine(line, { ...end, lines: lines.slice(0, at) }, shape);
    if (verdict === 'unsure')
      notes.push(`The line ${excerpt(line)} is read as a row. If it is a total or a remark, ${CURE}.`);
    if (verdict !== 'footer') break;
    start = at;
  }
  const first = lines[start];
  if (first !== undefined)
    notes.push(
      `${describeSkipped(lines.length - start, first)}. With \`skip_footer: 0\`, all lines are read.`,
    );
  return { lines: lines.length - start, notes };
}

function judgeLine(line: string, above: FileEnd, shape: TableShape): 'footer' | 'unsure' | 'row' {
  const fields = fieldsOf(line, shape);
  const [label = '', ...others] = fields.filter(Boolean);
  if (isRuler(line, shape)) return 'footer';
  if (SHELL_SUMMARY.test(line.trim()) && fields.length !== shape.header.length) return 'footer';
  if (others.length === 0 && SHELL_SUMMARY.test(label))
    return couldBeRow(fields, shape) ? 'unsure' : 'footer';
  if (TOTAL_LABEL.test(label)) {
    if (isSumOf(fields, above, shape) || standsForValue(label, fields, shape)) return 'footer';
    return others.some((value) => /\d/.test(value)) ? 'unsure' : 'row';
  }
  if (!isRemark(fields, above, shape)) return 'row';
  return couldBeRow(fields, shape) ? 'unsure' : 'footer';
}

/** The label is where a row has a number or a date. */
function standsForValue(label: string, fields: readonly string[], shape: TableShape): boolean {
  return typedValues(fields, shape).includes(label);
}

/** Words in the first field alone, in a paragraph of such lines that a blank line sets off from the table. */
function isRemark(fields: readonly string[], above: FileEnd, shape: TableShape): boolean {
  const isWords = ([first = '', ...rest]: readonly string[]): boolean =>
    /\p{L}.*[\s:]/u.test(first) && !rest.some(Boolean);
  const before = above.lines.map((line) => fieldsOf(line, shape)).findLast((other) => !isWords(other));
  return shape.header.length > 1 && isWords(fields) && before !== undefined && !before.some(Boolean);
}

/** Whether one of its numbers is the sum of its column. A firm may well be called Total. */
function isSumOf(fields: readonly string[], above: FileEnd, shape: TableShape): boolean {
  const lines = [...(above.earlier() ?? []), ...above.lines];
  const rows = lines.map((line) => fieldsOf(line, shape)).filter((row) => couldBeRow(row, shape));
  if (above.earlier() === undefined || rows.length < 2) return false;
  const places = [...shape.match.fields].filter(([{ type }]) => isNumeric(type)).map(([, at]) => at);
  const addsUp = (at: number, mark: string): boolean => {
    const total = numberOf(fields[at], mark);
    const terms = rows.map((row) => numberOf(row[at], mark)).filter(Boolean);
    const sum = terms.reduce((a, b) => a + b, 0);
    return terms.length > 1 && total !== 0 && Math.abs(sum - total) <= Math.abs(total) * 1e-9;
  };
  return places.some((at) => addsUp(at, '.') || addsUp(at, ','));
}

/** Zero for what is no number. */
function numberOf(field: string | undefined, decimalMark: string): number {
  const text = toHalfWidth(field ?? '');
  const digits = text.replace(new RegExp(`[^\\d${decimalMark}]`, 'g'), '').replace(',', '.');
  return (/[-−(]/.test(text) ? -Number(digits) : Number(digits)) || 0;
}

function fieldsOf(line: string, { dialect }: TableShape): string[] {
  const { fields, fault } = readRecord(line, 0, dialect);
  return fault === 'open' ? [line] : fields;
}

function describeSkipped(count: number, first: string): string {
  return `Skipped a footer of ${counted(count, 'line')}, from ${excerpt(first)}`;
}
