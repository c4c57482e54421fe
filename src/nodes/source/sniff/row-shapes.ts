import type { TextRecord } from './read-record.js';
import type { TableShape } from './table-shape.js';
import type { Evidence } from './text-format.js';

const MAX_LAST_VALUES = 200;

/** What a file's rows look like as a whole. A row with a rare number of fields has gained or lost one somewhere. */
export class RowShapes {
  private readonly widths = new Map<number, number>();
  /** Of the last column. */
  private readonly lastValues = new Set<string>();
  private rows = 0;
  private endsEmpty = false;
  private hasBareNa = false;
  private hasBareText = false;
  private hasQuotedText = false;

  constructor(private readonly shape: TableShape) {}

  see({ fields, quoted }: TextRecord): void {
    this.rows++;
    this.widths.set(fields.length, (this.widths.get(fields.length) ?? 0) + 1);
    this.endsEmpty ||= fields.at(-1) === '';
    const last = fields[this.shape.header.length - 1];
    if (last !== undefined && this.lastValues.size < MAX_LAST_VALUES) this.lastValues.add(last);
    if (this.hasBareText) return;
    fields.forEach((field, at) => {
      if (quoted[at]) this.hasQuotedText ||= /^[\p{L}\p{N}]+$/u.test(field);
      else if (field === 'NA') this.hasBareNa = true;
      else this.hasBareText ||= /^\p{L}/u.test(field) && !/^(TRUE|FALSE|NaN|Inf)$/.test(field);
    });
  }

  /** Whether a last line that has no line break shows signs of having been longer. */
  isCut({ fields, fault }: TextRecord): boolean {
    const { widths } = this.verdict();
    if (fault === 'open' || fields.length < Math.min(...widths)) return true;
    const [usual = 0] = [...this.widths].sort((a, b) => b[1] - a[1]).map(([width]) => width);
    if (fields.length < usual && !this.widths.has(fields.length)) return true;
    // In a column of few values, the beginning of one of them, never seen by itself.
    const last = fields.at(-1) ?? '';
    const isFew = this.rows >= 20 && this.lastValues.size * 5 <= Math.min(this.rows, MAX_LAST_VALUES);
    if (fields.length !== this.shape.header.length || !isFew || this.lastValues.has(last)) return false;
    return [...this.lastValues].some((value) => value.startsWith(last) && /^\p{L}/u.test(value));
  }

  verdict(): Pick<Evidence, 'widths' | 'bareNa'> {
    const { header, headerWidth } = this.shape;
    const counts = [...this.widths];
    const isCommon = (rows: number): boolean => rows * 2 > this.rows || rows >= Math.max(3, this.rows * 0.03);
    const usual = counts
      .filter(([width, rows]) => width >= header.length && isCommon(rows))
      .map(([width]) => width);
    const widths = new Set([headerWidth, ...usual]);

    // Some writers leave out the empty fields at the end of a row.
    const short = counts.reduce((sum, [width, rows]) => sum + (width < header.length ? rows : 0), 0);
    if (!this.endsEmpty && short >= Math.max(3, this.rows * 0.1) && this.widths.has(header.length)) {
      const needed = [...this.shape.match.fields].map(([column, at]) => (column.required ? at + 1 : 0));
      for (let width = Math.max(1, ...needed); width <= header.length; width++) widths.add(width);
    }
    const bareNa = this.hasBareNa && this.hasQuotedText && !this.hasBareText;
    return { widths: [...widths].sort((a, b) => a - b), bareNa: bareNa || undefined };
  }
}
