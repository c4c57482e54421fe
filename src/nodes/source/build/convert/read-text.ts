import { quoteString } from '../../../../sql/quote.js';
import type { Source, SourceColumn } from '../../spec/source-spec.js';
import { TYPED_NULLS } from '../../spec/spellings.js';
import { MARKS, ODD_SPACES } from '../../sniff/marks.js';
import type { Group } from './reading.js';
import { isOneOf } from './sql-text.js';

export function trimField(field: string, { marked }: Group): string {
  return marked ? `btrim(${field}, ${quoteString(` ${ODD_SPACES}`)})` : `trim(${field})`;
}

/** The text of a trimmed field. */
export function unquoteField(field: string, group: Group): string {
  const inner = trimField(`replace(substr(${field}, 2, length(${field}) - 2), '""', '"')`, group);
  const bare = group.bareNa ? `nullif(${field}, 'NA')` : field;
  const text = group.quoted
    ? `if(startswith(${field}, '"') and endswith(${field}, '"'), ${inner}, ${bare})`
    : bare;
  return group.marked ? restoreLine(text) : text;
}

/** Text with its line breaks back, and without other marks. */
export function restoreLine(text: string): string {
  return `translate(${text}, ${quoteString(MARKS.lf + MARKS.cr + MARKS.cut)}, '\\n\\r')`;
}

/** Whether a text stands for NULL. With `usualOnly`, a rarer spelling of NULL is left to fail as a value. */
export function meansNull(
  text: string,
  { type, nulls }: SourceColumn,
  source: Source,
  usualOnly: boolean,
): string {
  const words = [
    '',
    ...(nulls ?? (type.family === 'string' ? source.text_nulls : usualOnly ? ['NA'] : TYPED_NULLS)),
  ];
  const longest = Math.max(...words.map((word) => Buffer.byteLength(word)));
  // A long list is a hash set, and hashing a long text costs more than measuring it.
  return `(${words.length > 2 ? `octet_length(${text}) <= ${longest} and ` : ''}${isOneOf(text, words)})`;
}
