/** V8 copies a slice shorter than this, so it does not keep the whole column alive. */
const SHORT_STRING = 13;
/** The start of a cell that is NULL. */
export const NULL_CELL = -1;

/** A column of strings as UTF-8, so that a reader who only passes them on need not decode them. */
export interface TextCells {
  bytes: Buffer;
  /** By row: where its cell lies in `bytes`. */
  starts: Int32Array;
  ends: Int32Array;
}

export function decodeTexts({ bytes, starts, ends }: TextCells): (string | null)[] {
  let latin1: string | undefined;
  const texts = new Array<string | null>(starts.length);
  for (let row = 0; row < starts.length; row++) {
    const start = starts[row] as number;
    const end = ends[row] as number;
    if (start === NULL_CELL) texts[row] = null;
    // Most cells are short and ASCII, and slicing a string costs far less than a call into the decoder.
    else if (end - start < SHORT_STRING && isAscii(bytes, start, end))
      texts[row] = (latin1 ??= bytes.toString('latin1')).slice(start, end);
    else texts[row] = bytes.toString('utf8', start, end);
  }
  return texts;
}

export function encodeTexts(texts: readonly string[]): TextCells {
  const joined = texts.join('');
  const bytes = Buffer.from(joined);
  const bounds = new Int32Array(texts.length + 1);
  let end = 0;
  texts.forEach((text, row) => {
    end += bytes.length === joined.length ? text.length : Buffer.byteLength(text);
    bounds[row + 1] = end;
  });
  return { bytes, starts: bounds.subarray(0, -1), ends: bounds.subarray(1) };
}

function isAscii(bytes: Buffer, start: number, end: number): boolean {
  let bits = 0;
  for (let at = start; at < end; at++) bits |= bytes[at] as number;
  return bits < 0x80;
}
