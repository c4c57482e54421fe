import { quoteString } from '../../../../sql/quote.js';
import { MARKS, ODD_SPACES } from '../../sniff/marks.js';
import { quoteOf } from '../../sniff/read-record.js';
import { DEFAULT_TEXT_NULLS, type Source, type SourceColumn } from '../../spec/source-spec.js';
import { TYPED_NULLS } from '../../spec/spellings.js';
import type { Group } from './reading.js';
import { isOneOf, replaceAll, substitute } from './sql-text.js';

const ESCAPED_NULL = '\\N';
/** What MySQL and PostgreSQL write for control characters, and their codes. Any other escaped character is itself. */
const CONTROLS = { n: 10, r: 13, t: 9, b: 8, f: 12, v: 11, Z: 26, 0: 0 };

export function trimField(field: string, { marked }: Group): string {
  return marked ? `btrim(${field}, ${quoteString(` ${ODD_SPACES}`)})` : `trim(${field})`;
}

/** The text that a field stands for. The field is already trimmed, unless it `keepsSpace`. */
export function textOfField(field: string, group: Group, keepsSpace: boolean): string {
  let text = unquote(field, group, keepsSpace);
  if (group.longSeparator) text = replaceAll(text, MARKS.separator, group.longSeparator);
  if (group.escapedSeparator) text = unescape(text, group.escapedSeparator, quoteOf(group));
  if (group.marked) text = restoreLine(text);
  return group.formulas ? unwrapFormula(text) : text;
}

/** `="0619"` is how an export keeps a spreadsheet from touching a value. */
export function unwrapFormula(text: string): string {
  return substitute(text, String.raw`^="([^"]*)"\z`, '$1');
}

/** Text with its line breaks back, and without other marks. */
export function restoreLine(text: string): string {
  return `translate(${text}, ${quoteString(MARKS.lf + MARKS.cr + MARKS.cut + MARKS.unparsed + MARKS.number)}, '\\n\\r')`;
}

/** What stands for NULL besides an empty field. With `usualOnly`, a rarer spelling is left to fail as a value. */
export function nullWords(
  { type, nulls }: SourceColumn,
  source: Source,
  usualOnly: boolean,
): readonly string[] {
  if (nulls) return nulls;
  if (type.family === 'string') return source.text_nulls;
  return usualOnly ? ['NA'] : TYPED_NULLS;
}

export function meansNull(text: string, given: readonly string[], { escapedSeparator }: Group): string {
  // Once escapes are undone, a `\N` is text that was written `\\N`.
  const words = ['', ...given.filter((word) => !escapedSeparator || word !== ESCAPED_NULL)];
  const longest = Math.max(...words.map((word) => Buffer.byteLength(word)));
  // A long list is a hash set, and hashing a long text costs more than measuring it.
  return `(${words.length > 2 ? `octet_length(${text}) <= ${longest} and ` : ''}${isOneOf(text, words)})`;
}

/** JSON and verbatim text have a null of their own, so only the words that the source declares stand for one. */
export function isDeclaredNull(text: string, { nulls }: SourceColumn, { text_nulls }: Source): string {
  const words = nulls ?? (text_nulls.join() === DEFAULT_TEXT_NULLS.join() ? [] : text_nulls);
  return words.length === 0 ? 'false' : `(${isOneOf(text, words)})`;
}

function unquote(field: string, group: Group, keepsSpace: boolean): string {
  let bare = group.bareNa ? `nullif(${field}, 'NA')` : field;
  if (group.verbatim) bare = `nullif(${bare}, '')`;
  if (group.escapedSeparator) bare = `nullif(${bare}, ${quoteString(ESCAPED_NULL)})`;
  const quote = quoteOf(group);
  if (!group.quoted || quote === undefined) return bare;
  const outer = keepsSpace ? trimField(field, group) : field;
  const inner = replaceAll(`substr(${outer}, 2, length(${outer}) - 2)`, quote + quote, quote);
  const isQuoted = `startswith(${outer}, ${quoteString(quote)}) and endswith(${outer}, ${quoteString(quote)})`;
  return `if(${isQuoted}, ${keepsSpace ? inner : trimField(inner, group)}, ${bare})`;
}

/** `splitFields` has put marks for the escaped backslashes, separators and quotes. */
function unescape(text: string, separator: string, quote = '"'): string {
  const withControls = Object.entries(CONTROLS).reduce(
    (inner, [letter, code]) => `replace(${inner}, ${quoteString(`\\${letter}`)}, char(${code}))`,
    text,
  );
  const marks = MARKS.escapedBackslash + MARKS.escapedSeparator + MARKS.escapedQuote;
  return `translate(${replaceAll(withControls, '\\', '')}, ${quoteString(marks)}, ${quoteString(`\\${separator}${quote}`)})`;
}
