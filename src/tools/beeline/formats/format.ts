import type { ColumnBatch, ResultColumn, Value } from '../../../clients/hive/session.js';
import { cellText, type CellText } from '../java/cell-text.js';
import { decimalFormat } from '../java/decimal-format.js';
import type { Settings } from '../settings.js';

/** Turns one result into text, a batch at a time. */
export interface Printer {
  head: string;
  rows(batch: Value[][]): string;
  /** The same text, faster. */
  columns?: (batch: ColumnBatch) => Buffer;
  end(): string;
}

export type Format = (columns: ResultColumn[], settings: Settings) => Printer;

export const ANSI = { bold: '\x1b[1m', red: '\x1b[1;31m', green: '\x1b[1;32m', normal: '\x1b[m' } as const;

export function cellTexts(columns: ResultColumn[], settings: Settings): CellText[] {
  const { numberFormat } = settings;
  const formatNumber = numberFormat === 'default' ? undefined : decimalFormat(numberFormat);
  return columns.map((column) => cellText(column, { nullText: nullTextOf(settings), formatNumber }));
}

export function nullTextOf({ nullEmptyString }: Settings): string {
  return nullEmptyString ? '' : 'NULL';
}

/** Prints each row as its cells, each after a fixed text, and then `after`. */
export function rowTemplate(before: string[], cells: CellText[], after: string): Printer['rows'] {
  return (batch) => {
    let text = '';
    for (const row of batch) {
      for (let index = 0; index < cells.length; index++) {
        text += (before[index] as string) + (cells[index] as CellText)(row[index] ?? null);
      }
      text += after;
    }
    return text;
  };
}
