import { quoteLiteral } from '../sql/quote.js';
import { isHint, tokenize, type Token } from '../sql/tokenize.js';
import { errorAt, type SourceFile } from './source-file.js';
import { TypedLiteral, WrittenNumber } from './var-value.js';
import { escapeInString, type Resolved, type Variables } from './variables.js';

const ESCAPE_OR_VARIABLE = /\\[^]|\$\{([\w:.-]+)\}/g;

/** The file that some SQL stands in, and the variables that it may use. */
export interface FillContext {
  file: SourceFile;
  variables: Variables;
}

/**
 * The tokens of the SQL that results when its variables are filled in. Their offsets are still in the file: what a
 * variable became is at that variable.
 */
export function fillTokens(written: readonly Token[], context: FillContext): readonly Token[] {
  const pieces = written.map((token) => ({ token, text: fillToken(token, context) }));
  if (pieces.every(({ token, text }) => text === token.text)) return written;

  // Split anew, since a list is many tokens, and `part_${n}` is one.
  const filled = tokenize(pieces.map(({ text }) => text).join(''));
  let next = 0;
  let end = 0;
  for (const piece of pieces) {
    end += piece.text.length;
    for (let token = filled[next]; token && token.start < end; token = filled[++next])
      token.start = piece.token.start;
  }
  return filled;
}

/**
 * Fills in the variables of an SQL expression that is the YAML value at `offset`. It follows the rules of a model,
 * except that an undefined `${name}` inside a string stays as that text, with a warning.
 *
 * @example fillExpression("day >= '${first_day}'", yaml.offsetOf('where'), { file, variables })
 */
export function fillExpression(sql: string, offset: number, context: FillContext): string {
  const { file, variables } = context;
  // YAML may have folded or unescaped the text, and then only its start is known.
  const found = file.text.slice(offset, offset + sql.length + 1).indexOf(sql);
  const keepUndefined = (name: string, at: number): boolean => {
    if (variables.has(name)) return false;
    const cure = `Add it to \`vars\` in farehouse.yaml, or write \\\${${name}} if the text is meant.`;
    variables.warn(file, at, `The variable \`${name}\` is not defined, so it stays as text. ${cure}`);
    return true;
  };
  const pieces = tokenize(sql).map((token) => {
    const placed = { ...token, start: found < 0 ? offset : offset + found + token.start };
    return token.kind === 'string' ? fillString(placed, context, keepUndefined) : fillToken(placed, context);
  });
  return pieces.join('');
}

function fillToken(token: Token, context: FillContext): string {
  if (token.kind === 'variable') return literalsOf(token, context);
  if (token.kind === 'string') return fillString(token, context);
  return isHint(token) ? fillHint(token, context) : token.text;
}

/** A variable becomes a literal, and a list its literals with commas between. */
function literalsOf(token: Token, context: FillContext): string {
  const { file, variables } = context;
  const items = [variables.get(token.text.slice(2, -1), file, token.start)].flat();
  if (items.length === 0)
    throw errorAt(file, token.start, `${token.text} is an empty list, which SQL cannot spell.`);
  return items.map((item) => literalOf(item, token, context)).join(', ');
}

function literalOf(item: Resolved, token: Token, { file, variables }: FillContext): string {
  if (item instanceof TypedLiteral) return item.literal;
  if (!(item instanceof WrittenNumber)) return quoteLiteral(item);
  const { text, value } = item;
  // SQL reads these digits as an exact decimal.
  if (/^-?\d*\.\d+$/.test(text) && text.length <= 38) return text.startsWith('-') ? `(${text})` : text;
  if (/^0\d+$/.test(text)) {
    const cure = `If it is a code, put it in quotes where it is set; if it is a number, leave out the zeros.`;
    variables.warn(
      file,
      token.start,
      `${token.text} holds ${text}, which is the number ${value} here. ${cure}`,
    );
  }
  return quoteLiteral(value);
}

/** Inside a string a variable becomes part of that string, as it would in beeline. A raw string stays as it is. */
function fillString(
  token: Token,
  { file, variables }: FillContext,
  isKept?: (name: string, offset: number) => boolean,
): string {
  if (/^r/i.test(token.text)) return token.text;
  return token.text.replace(ESCAPE_OR_VARIABLE, (match, name: string | undefined, at: number) => {
    const offset = token.start + at;
    if (name === undefined || isKept?.(name, offset)) return match;
    const value = variables.get(name, file, offset);
    if (Array.isArray(value)) throw errorAt(file, offset, `${match} is a list. Use it without quotes.`);
    return escapeInString(
      value instanceof WrittenNumber || value instanceof TypedLiteral ? value.text : String(value),
    );
  });
}

function fillHint({ text, start }: Token, context: FillContext): string {
  const opening = '/*+';
  const inner = tokenize(text.slice(opening.length)).map((token) => {
    const placed = { ...token, start: start + opening.length + token.start };
    return token.kind === 'comment' ? token.text : fillToken(placed, context);
  });
  return opening + inner.join('');
}
