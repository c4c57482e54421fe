import { Refusal } from '../read/refusal.js';
import { excerpt } from './excerpt.js';
import { readRecord, type TextRecord } from './read-record.js';
import { couldBeRow, isWhole, typedValues, type TableShape } from './table-shape.js';

const CURE = `If the file quotes nothing, set \`quote: none\` in the source. If it does, set \`quote: '"'\`.`;

/**
 * Looks for signs that a file's quotes are plain text, in a record that spans lines or has a quote out of place.
 * Refuses the file where rows would be lost, and returns a note where that cannot be told.
 */
export function checkBareQuotes(
  text: string,
  record: TextRecord,
  lineNumber: number,
  shape: TableShape,
): string | undefined {
  const lines = text.split(/\r\n?|\n/).filter((line) => line.trim() !== '');
  // Files with tabs seldom quote, and a value seldom holds a tab.
  const hasTabs = shape.dialect.separator === '\t';
  const rows = lines
    .map((line) => readRecord(line, 0, { ...shape.dialect, quote: 'none' }).fields)
    .filter((fields) => (hasTabs ? isWhole : couldBeRow)(fields, shape));
  if (shape.header.length < 2 || rows.length < lines.length * 0.75) return undefined;

  const place = `line ${lineNumber}, ${excerpt(lines[0] ?? text)},`;
  if (lines.length > 1) {
    const sign = `A quote on ${place} joins ${lines.length} lines into one row, though each could be a row.`;
    if (hasTabs || rows.every((fields) => typedValues(fields, shape).length > 0))
      throw new Refusal(`${sign} ${CURE}`);
    return `${sign} ${CURE}`;
  }
  if (hasTabs && record.fault === 'open') throw new Refusal(`A quote on ${place} is not closed. ${CURE}`);
  return record.fault && `A quote on ${place} does not enclose a field. ${CURE}`;
}
