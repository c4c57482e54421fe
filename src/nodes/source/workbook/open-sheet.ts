import type { FileHandle } from 'node:fs/promises';
import type { Bytes } from '../read/peek.js';
import { excerpt } from '../sniff/excerpt.js';
import { openDelimited } from '../sniff/open-delimited.js';
import type { OpenOptions, UnhashedTable } from '../sniff/table.js';
import type { Source } from '../spec/source-spec.js';
import { chooseSheet, listSheets } from './choose-sheet.js';
import { SheetRows } from './sheet-rows.js';
import { SHEET_DIALECT, sheetText } from './sheet-text.js';
import { openWorkbook, type Sheet, type Workbook } from './workbook.js';

/** The source's table in an .xlsx workbook. */
export async function openSheet(
  handle: FileHandle,
  source: Source,
  options: OpenOptions,
): Promise<UnhashedTable> {
  const workbook = await openWorkbook(handle);
  try {
    const table = await tableOf(workbook, { ...source, ...SHEET_DIALECT }, options);
    return { ...table, body: closing(table.body, workbook) };
  } catch (error) {
    await workbook.close();
    throw error;
  }
}

async function tableOf(
  workbook: Workbook,
  source: Source,
  { declared, isFound }: OpenOptions,
): Promise<UnhashedTable> {
  const { sheet, sniffed, others } = await chooseSheet(workbook, source, isFound);
  const rows = new SheetRows(workbook);
  const text = workbook.bounded(sheetText(rows.from(sheet.xml()), sniffed.header.length));
  const table = await openDelimited(text, source, { ...declared, encoding: undefined });
  return {
    body: table.body,
    finish() {
      const { part, notes } = table.finish();
      const evidence = {
        ...part.evidence,
        serialEpoch: workbook.epoch === 1904 ? workbook.epoch : undefined,
      };
      const landedWith = { ...part.landedWith, sheet: sheet.name, sheetKey: source.sheet };
      return {
        part: { ...part, format: 'xlsx', evidence, landedWith },
        notes: [...describeChoice(workbook, sheet, others), ...notes, ...rows.notes(sniffed.skipped + 1)],
      };
    },
  };
}

function describeChoice({ sheets }: Workbook, sheet: Sheet, others: readonly Sheet[]): string[] {
  if (sheets.length === 1) return [];
  const read = `Read the sheet ${excerpt(sheet.name)}.`;
  if (others.length === 0) return [read];
  return [
    read,
    `Not read, though the columns fit too: ${listSheets(others)}. To read another, set \`sheet\` in the source.`,
  ];
}

async function* closing(body: Bytes, workbook: Workbook): Bytes {
  try {
    yield* body;
  } finally {
    await workbook.close();
  }
}
