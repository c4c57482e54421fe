import { counted } from '../../../wording.js';
import type { Bytes } from '../read/peek.js';
import { LIMITS } from '../read/refusal.js';
import type { NumberFormat } from './number-formats.js';
import { numberText } from './number-text.js';
import { damagedWorkbook, rowTooLong, streamXml, type Attributes, type XmlHandler } from './read-xml.js';
import { RichText } from './rich-text.js';
import type { SharedStrings } from './shared-strings.js';

/** What the cells of all sheets refer to. */
export interface CellContext {
  strings: Pick<SharedStrings, 'get'>;
  formats: readonly NumberFormat[];
  epoch: 1900 | 1904;
}

export interface SheetRow {
  /** From 1. */
  number: number;
  /** With holes for the empty ones, up to the last that is not. */
  cells: (string | undefined)[];
}

const MAX_COLUMNS = 16_384;
const MAX_ROWS = 1 << 24;

/** The rows of a sheet that have anything in them. */
export class SheetRows {
  private readonly rich = new RichText();
  private readonly ready: SheetRow[] = [];
  private row: SheetRow = { number: 0, cells: [] };
  private rowLength = 0;
  private column = -1;
  private cell: Attributes = {};
  private isFormula = false;
  private uncomputed: { count: number; first: string } | undefined;
  /** Of the merged cells that span rows, the one that begins lowest. */
  private merged: { range: string; row: number } | undefined;

  constructor(private readonly context: CellContext) {}

  /** A few at a time. */
  from(xml: Bytes): AsyncIterable<SheetRow[]> {
    const handler: XmlHandler = {
      open: (tag, attributes) => this.open(tag, attributes),
      text: (text) => this.rich.text(text),
      close: (tag) => this.close(tag),
    };
    return streamXml(xml, handler, () => [this.ready.splice(0)]);
  }

  /** Once all is read. `firstRow` is the number of the first row under the header. */
  notes(firstRow: number): string[] {
    const { uncomputed, merged } = this;
    return [
      uncomputed &&
        `No value is stored for ${counted(uncomputed.count, 'formula')}, first in ${uncomputed.first}, and such a cell is read as empty. To compute them, save the workbook in a spreadsheet program.`,
      merged &&
        merged.row >= firstRow &&
        `Merged cells, such as ${merged.range}, give their value to their first row only.`,
    ].filter((note) => typeof note === 'string');
  }

  private open(tag: string, attributes: Attributes): void {
    if (tag === 'c') this.openCell(attributes);
    else if (tag === 'row') this.openRow(attributes);
    else if (tag === 'f') this.isFormula = true;
    else if (tag === 'mergeCell') this.noteMerged(attributes);
    else this.rich.open(tag);
  }

  private close(tag: string): void {
    this.rich.close(tag);
    if (tag === 'c') this.closeCell();
    else if (tag === 'row' && this.row.cells.length > 0) this.ready.push(this.row);
  }

  private openRow({ r }: Attributes): void {
    const number = r === undefined ? this.row.number + 1 : Number(r);
    if (!Number.isInteger(number) || number < 1 || number > MAX_ROWS)
      throw damagedWorkbook('a row has no valid number');
    this.row = { number, cells: [] };
    this.rowLength = 0;
    this.column = -1;
  }

  private openCell(attributes: Attributes): void {
    this.cell = attributes;
    this.isFormula = false;
    this.column = attributes.r === undefined ? this.column + 1 : columnOf(attributes.r);
    if (this.column < 0 || this.column >= MAX_COLUMNS) throw damagedWorkbook('a cell has no valid place');
  }

  private closeCell(): void {
    const stored = this.rich.take();
    if (stored === '') {
      if (!this.isFormula || this.cell.t === 'str') return;
      this.uncomputed ??= { count: 0, first: this.cell.r ?? `row ${this.row.number}` };
      this.uncomputed.count++;
      return;
    }
    const text = this.textOf(stored);
    if ((this.rowLength += text.length) > LIMITS.lineBytes) throw rowTooLong();
    if (text !== '') this.row.cells[this.column] = text;
  }

  private textOf(stored: string): string {
    const { strings, formats, epoch } = this.context;
    const { t: type = 'n', s: style = '0' } = this.cell;
    if (type === 's') return strings.get(Number(stored));
    if (type === 'b') return stored === '0' || stored === 'false' ? 'FALSE' : 'TRUE';
    return type === 'n' ? numberText(stored.trim(), formats[Number(style)] ?? 'plain', epoch) : stored;
  }

  private noteMerged({ ref = '' }: Attributes): void {
    const [range, top, bottom] = /^[A-Z]{1,3}(\d{1,8}):[A-Z]{1,3}(\d{1,8})$/.exec(ref) ?? [];
    if (range && top !== bottom && Number(top) > (this.merged?.row ?? 0))
      this.merged = { range, row: Number(top) };
  }
}

/** `C7` is in column 2. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0, code; (code = reference.charCodeAt(at)) >= 0x41; at++)
    column = column * 26 + (code & 0x1f);
  return column - 1;
}
