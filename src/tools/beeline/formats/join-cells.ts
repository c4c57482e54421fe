import { NULL_CELL, type TextCells } from '../../../clients/hive/text-cells.js';

export interface Dialect {
  /** An ASCII character. */
  separator: string;
  /** Whether a field is quoted for holding this ASCII character. */
  needsQuotes(character: string): boolean;
  quote(text: string): string;
  nullText: string;
}

const NEWLINE = 0x0a;
const QUOTE = 0x22;

/** Lays columns of UTF-8 out as separated lines, with no string made of a cell that needs no quotes. */
export function cellJoiner(dialect: Dialect): (columns: readonly TextCells[], rows: number) => Buffer {
  const separator = dialect.separator.charCodeAt(0);
  const nullBytes = Buffer.from(dialect.quote(dialect.nullText));
  // Whether a quote matters can depend on its place, so `quote` is asked.
  const isSuspect = Uint8Array.from({ length: 256 }, (_, byte) =>
    Number(byte === QUOTE || (byte < 0x80 && dialect.needsQuotes(String.fromCharCode(byte)))),
  );

  return (columns, rows) => {
    // At worst every byte is a quote, which is doubled.
    const mostAround = Math.max(nullBytes.length, 2) + 1;
    const out = Buffer.allocUnsafe(
      columns.reduce((sum, { bytes }) => sum + 2 * bytes.length + rows * mostAround, 0),
    );
    let length = 0;
    for (let row = 0; row < rows; row++) {
      for (const { bytes, starts, ends } of columns) {
        const start = starts[row] as number;
        const end = ends[row] as number;
        if (start === NULL_CELL) {
          out.set(nullBytes, length);
          length += nullBytes.length;
        } else {
          let suspects = 0;
          let to = length;
          for (let from = start; from < end; from++) {
            const byte = bytes[from] as number;
            suspects |= isSuspect[byte] as number;
            out[to++] = byte;
          }
          length = suspects
            ? length + out.write(dialect.quote(bytes.toString('utf8', start, end)), length)
            : to;
        }
        out[length++] = separator;
      }
      out[length - 1] = NEWLINE;
    }
    return out.subarray(0, length);
  };
}
