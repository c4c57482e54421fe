// A sheet lands as the CSV that it would be saved as, so that titles, headers and footers are found as in any text.
import type { Bytes } from '../read/peek.js';
import { SheetRows, type SheetRow } from './sheet-rows.js';
import type { Sheet, Workbook } from './workbook.js';

/** How the CSV is written, whatever the source says of its text files. */
export const SHEET_DIALECT = { delimiter: ',', quote: '"', escape: 'none', encoding: undefined } as const;

const BLOCK_CHARACTERS = 1 << 16;
const NEEDS_QUOTES = /[",\r\n]/;
/** A header is among these, so a note further down and to the right is no column. */
const WIDTH_ROWS = 100;

/** A sheet's first rows as CSV, up to about so many characters. `isWhole` when it has no more. */
export async function headOfSheet(
  workbook: Workbook,
  sheet: Sheet,
  characters: number,
): Promise<{ text: string; isWhole: boolean }> {
  const rows: SheetRow[] = [];
  let width = 1;
  let filled = 0;
  const textOf = (): string => [...linesOf(rows, width, 0)].join('');
  for await (const batch of new SheetRows(workbook).from(sheet.xml())) {
    for (const row of batch) {
      if (filled + rows.length * width > characters) return { text: textOf(), isWhole: false };
      if (rows.push(row) <= WIDTH_ROWS) width = Math.max(width, row.cells.length);
      filled += row.cells.reduce(
        (sum, cell = '') => sum + cell.length,
        Math.max(0, row.cells.length - width),
      );
    }
  }
  return { text: textOf(), isWhole: true };
}

/** Cells to the right of `width` have no header, and are left out. */
export async function* sheetText(batches: AsyncIterable<SheetRow[]>, width: number): Bytes {
  let last = 0;
  let block = '';
  for await (const rows of batches) {
    for (const line of linesOf(rows, width, last)) {
      if ((block += line).length < BLOCK_CHARACTERS) continue;
      yield Buffer.from(block);
      block = '';
    }
    last = rows.reduce((highest, { number }) => Math.max(highest, number), last);
  }
  yield Buffer.from(block);
}

/** `last` is the number of the row before them. Empty rows are empty lines. */
function* linesOf(rows: readonly SheetRow[], width: number, last: number): Iterable<string> {
  for (const { number, cells } of rows) {
    let line = '\n'.repeat(Math.max(0, number - last - 1));
    for (let at = 0; at < width; at++) line += (at > 0 ? ',' : '') + fieldOf(cells[at]);
    yield `${line}\n`;
    last = Math.max(last, number);
  }
}

function fieldOf(cell = ''): string {
  return NEEDS_QUOTES.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}
