import { NULL_CELL, type TextCells } from '../../../clients/hive/text-cells.js';

export interface Dialect {
  /** An ASCII character. */
  separator: string;
  /** Quotes a field if it needs that, which it can only if it holds the separator, a quote or a line end. */
  quote(text: string): string;
  nullText: string;
}

const NEWLINE = 0x0a;

/** Lays columns of UTF-8 out as separated lines, with no string made of a cell that needs no quotes. */
export function joinCells(cells: readonly TextCells[], rows: number, dialect: Dialect): Buffer {
  const separator = dialect.separator.charCodeAt(0);
  const nullBytes = Buffer.from(dialect.quote(dialect.nullText));
  const special = [...Buffer.from(`${dialect.separator}"\r\n`)];
  const columns = cells.map(({ bytes, starts, ends }) => ({
    bytes,
    starts,
    ends,
    view: viewOf(bytes),
    present: special.filter((byte) => bytes.includes(byte)),
  }));
  // At worst every byte is a quote, which is doubled.
  const mostAround = Math.max(nullBytes.length, 2) + 1;
  const out = Buffer.allocUnsafe(
    cells.reduce((sum, { bytes }) => sum + 2 * bytes.length + rows * mostAround, 0),
  );
  const outView = viewOf(out);

  let length = 0;
  for (let row = 0; row < rows; row++) {
    for (const { bytes, starts, ends, view, present } of columns) {
      let from = starts[row] as number;
      const end = ends[row] as number;
      if (from === NULL_CELL) {
        out.set(nullBytes, length);
        length += nullBytes.length;
      } else if (present.length > 0 && holdsAny(bytes, from, end, present)) {
        length += out.write(dialect.quote(bytes.toString('utf8', from, end)), length);
      } else {
        // For so few bytes, a loop is faster than a call of `copy`.
        for (; from + 4 <= end; from += 4, length += 4)
          outView.setInt32(length, view.getInt32(from, true), true);
        while (from < end) out[length++] = bytes[from++] as number;
      }
      out[length++] = separator;
    }
    out[length - 1] = NEWLINE;
  }
  return out.subarray(0, length);
}

function holdsAny(bytes: Buffer, start: number, end: number, wanted: readonly number[]): boolean {
  for (const byte of wanted) for (let at = start; at < end; at++) if (bytes[at] === byte) return true;
  return false;
}

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
