import { NameScopes } from './name-scopes.js';
import { namesDatabase, namesTable } from './object-names.js';
import { isSignificant, keywordOf, nameOf, type Token } from './tokenize.js';

/** A dotted name in a statement. */
export interface Reference {
  /** `function` is a call of `db.name`. `column` is any other name of three parts or more, such as `db.table.column`. */
  role: 'table' | 'cte' | 'database' | 'function' | 'column';
  /** In lower case, without the catalog. */
  parts: string[];
  /** One for each part. */
  tokens: Token[];
  /** The keyword or symbol before it, such as `from`, `join` or `,`. */
  after: string;
}

/** Finds the names of tables, databases and their functions in queries and DDL, outside strings and comments. */
export function findReferences(all: readonly Token[]): Reference[] {
  const tokens = all.filter(isSignificant);
  const words = tokens.map(keywordOf);
  const word = (at: number): string => words[at] ?? '';
  const scopes = new NameScopes(tokens, word);
  const references: Reference[] = [];
  for (let at = 0; at < tokens.length;) {
    const name = readName(tokens, at);
    const role = name.length > 0 ? roleOf(name, at, word, scopes) : undefined;
    if (role) references.push(referenceTo(name, role, word(at - 1)));
    else if (name.length <= 1) scopes.pass(at);
    at += Math.max(1, widthOf(name));
  }
  return references;
}

function roleOf(
  name: readonly Token[],
  at: number,
  word: (at: number) => string,
  scopes: NameScopes,
): Reference['role'] | undefined {
  const isQualified = name.length > 1;
  const isCalled = word(at + widthOf(name)) === '(';
  if (scopes.expectsRelation(at)) {
    if (isQualified) return isCalled ? 'function' : 'table';
    if (isCalled || scopes.opensRelation(at)) return undefined;
    return scopes.hasCte(nameOf(name[0])) ? 'cte' : 'table';
  }
  if (namesDatabase(word, at)) return 'database';
  if (!isQualified) return undefined;
  if (namesTable(word, at, scopes.inQuery)) return 'table';
  if (isCalled) return 'function';
  return name.length > 2 ? 'column' : undefined;
}

function referenceTo(name: Token[], role: Reference['role'], after: string): Reference {
  const tokens = name.length > 1 && nameOf(name[0]) === 'spark_catalog' ? name.slice(1) : name;
  return { role, parts: tokens.map((token) => nameOf(token) ?? '*'), tokens, after };
}

/** The parts of the dotted name that starts here. The last may be `*`. */
function readName(tokens: readonly Token[], start: number): Token[] {
  const parts: Token[] = [];
  for (let at = start; ; at += 2) {
    const token = tokens[at];
    if (!token || (nameOf(token) === undefined && !(parts.length > 0 && token.text === '*'))) break;
    parts.push(token);
    if (tokens[at + 1]?.text !== '.') break;
  }
  return parts;
}

/** In tokens, with its dots. */
function widthOf(name: readonly Token[]): number {
  return name.length * 2 - 1;
}
