export type TokenKind =
  | 'space'
  | 'comment'
  | 'string'
  | 'word'
  | 'quoted' // a name in backticks
  | 'number'
  | 'variable' // ${name}
  | 'symbol';

export interface Token {
  kind: TokenKind;
  text: string;
  /** Offset of the first character. */
  start: number;
  /** The input ended inside this string, name or comment. */
  unterminated?: true;
}

const PATTERNS: readonly (readonly [TokenKind, RegExp])[] = [
  ['space', /\s+/y],
  ['comment', /--[^\r\n]*/y],
  ['variable', /\$\{[\w:.-]{1,200}\}/y],
  ['number', /\d+(?:\.\d*)?(?:e[+-]?\d+)?(?:bd|[lsydf])?(?![\w.])/iy],
  ['word', /[\p{L}\p{N}_]+/uy],
];

/** Splits HQL as Spark's lexer does. It never throws, and the tokens' texts add up to the input. */
export function tokenize(sql: string): Token[] {
  const tokens: Token[] = [];
  for (let start = 0; start < sql.length;) {
    const token = readToken(sql, start);
    tokens.push(token);
    start += token.text.length;
  }
  return tokens;
}

/** False for white space and comments. */
export function isSignificant(token: Token): boolean {
  return token.kind !== 'space' && token.kind !== 'comment';
}

/** A comment that Spark reads, such as one that asks for a broadcast join. */
export function isHint(token: Token): boolean {
  return token.kind === 'comment' && token.text.startsWith('/*+');
}

/** The name that a word or a backticked token spells, in lower case as Spark compares it. */
export function nameOf(token: Token | undefined): string | undefined {
  if (token?.kind === 'word') return token.text.toLowerCase();
  if (token?.kind === 'quoted') return token.text.slice(1, -1).replaceAll('``', '`').toLowerCase();
  return undefined;
}

/** A bare word or symbol in lower case, for comparing with keywords; empty for anything else. */
export function keywordOf(token: Token | undefined): string {
  return token?.kind === 'word' || token?.kind === 'symbol' ? token.text.toLowerCase() : '';
}

function readToken(sql: string, start: number): Token {
  const first = sql.charAt(start);
  const second = sql.charAt(start + 1);
  const until = (kind: TokenKind, end: number): Token =>
    end < 0
      ? { kind, text: sql.slice(start), start, unterminated: true }
      : { kind, text: sql.slice(start, end), start };

  if (first === "'" || first === '"') return until('string', stringEnd(sql, start));
  if ((first === 'r' || first === 'R') && (second === "'" || second === '"')) {
    const close = sql.indexOf(second, start + 2);
    return until('string', close < 0 ? -1 : close + 1);
  }
  if (first === '`') return until('quoted', quotedEnd(sql, start));
  if (first === '/' && second === '*') return until('comment', commentEnd(sql, start));
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = start;
    if (pattern.test(sql)) return until(kind, pattern.lastIndex);
  }
  return until('symbol', start + 1);
}

function stringEnd(sql: string, start: number): number {
  for (let at = start + 1; at < sql.length; at++) {
    if (sql[at] === '\\') at++;
    else if (sql[at] === sql[start]) return at + 1;
  }
  return -1;
}

function quotedEnd(sql: string, start: number): number {
  for (let at = start + 1; at < sql.length; at++) {
    if (sql[at] !== '`') continue;
    if (sql[at + 1] !== '`') return at + 1;
    at++;
  }
  return -1;
}

/** Spark's block comments nest. */
function commentEnd(sql: string, start: number): number {
  let depth = 0;
  for (let at = start; at < sql.length; at++) {
    if (sql.startsWith('/*', at)) depth++;
    else if (sql.startsWith('*/', at)) depth--;
    else continue;
    at++;
    if (depth === 0) return at + 1;
  }
  return -1;
}
