import { quoteString } from '../../sql/quote.js';
import { MARKS, ODD_SPACES } from '../text/marks.js';
import type { Group } from './reading.js';
import { matches } from './sql-text.js';

const r = String.raw;

/**
 * A line as an array of its fields, quotes and all. `split` is several times as fast as a CSV parser, and is right
 * unless quotes hide a separator. The pattern stops at a quote that is never closed, which leaves too few fields.
 */
export function splitFields(line: string, { separator, quoted, backslash }: Group): string {
  const mark = separator === '|' ? r`\|` : separator;
  const split = `split(${line}, ${quoteString(mark)})`;
  if (!quoted) return split;
  const text = backslash ? `replace(${line}, '\\\\"', '""')` : line;
  const pad = separator === ' ' ? '' : ' *+';
  const field = r`\G(${pad}"[^"]*+(?:""[^"]*+)*+"[^${mark}]*+|(?!${pad}")[^${mark}]*+)${mark}`;
  const parsed = `regexp_extract_all(concat(${text}, ${quoteString(separator)}), ${quoteString(field)}, 1)`;
  if (backslash) return parsed;
  return `if(${matches(line, r`^(?:[^"]*+"[^"${mark}]*+")*+[^"]*+\z`)}, ${split}, ${parsed})`;
}

export function trimField(field: string, { marked }: Group): string {
  return marked ? `btrim(${field}, ${quoteString(` ${ODD_SPACES}`)})` : `trim(${field})`;
}

/** The text of a trimmed field. */
export function unquoteField(field: string, group: Group): string {
  const inner = trimField(`replace(substr(${field}, 2, length(${field}) - 2), '""', '"')`, group);
  const text = group.quoted
    ? `if(startswith(${field}, '"') and endswith(${field}, '"'), ${inner}, ${field})`
    : field;
  return group.marked ? restoreLine(text) : text;
}

/** Text with its line breaks back, and without other marks. */
export function restoreLine(text: string): string {
  return `translate(${text}, ${quoteString(MARKS.lf + MARKS.cr + MARKS.cut)}, '\\n\\r')`;
}
