import { isSignificant, keywordOf, nameOf, type Token } from './tokenize.js';

/** A dotted name in a statement. */
export interface Reference {
  /** `column` is any other name of three parts or more, such as `db.table.column`. */
  role: 'table' | 'cte' | 'database' | 'column';
  /** In lower case, without the catalog. */
  parts: string[];
  /** One for each part. */
  tokens: Token[];
  /** The keyword or symbol before it, such as `from`, `join` or `,`. */
  after: string;
}

/** One pair of brackets, or the statement itself. */
interface Scope {
  /** What a comma separates here. */
  list: 'tables' | 'ctes' | 'rows' | 'other';
  /** Inside `extract(... from ...)` and its like, `from` names no table. */
  call: boolean;
  ctes: Set<string>;
  /** A CTE is not visible in its own body. */
  defining?: string;
}

const words = (text: string): ReadonlySet<string> => new Set(text.split(' '));
const CALLS_WITH_FROM = words('extract trim substring substr overlay');
const ENDS_FROM = words('where having limit union intersect except minus select by ;');
const STARTS_QUERY = words('select with from values table');
const NOT_A_CTE = words('rollup cube serdeproperties dbproperties');
const DATABASE = words('database schema namespace');
const OBJECT = words('table view function');
const BEFORE_TABLE = words(
  'into overwrite like to describe desc refresh partitions tblproperties update using',
);
const MODIFIERS = words('if not exists extended formatted');

/** Finds the names of tables and databases in queries and DDL, outside strings and comments. */
export function findReferences(all: readonly Token[]): Reference[] {
  const tokens = all.filter(isSignificant);
  const references: Reference[] = [];
  const outermost: Scope = { list: 'other', call: false, ctes: new Set() };
  const nested: Scope[] = [];
  const word = (at: number): string => keywordOf(tokens[at]);
  const isQuery = STARTS_QUERY.has(word(0)) || word(0) === '(';
  let relationAt = -1;

  for (let at = 0; at < tokens.length; at++) {
    const scope = nested.at(-1) ?? outermost;
    const [before, here, next] = [word(at - 1), word(at), word(at + 1)];
    const name = readName(tokens, at);
    const add = (role: Reference['role']): void => {
      const own = name.length > 1 && nameOf(name[0]) === 'spark_catalog' ? name.slice(1) : name;
      references.push({ role, parts: own.map((token) => nameOf(token) ?? '*'), tokens: own, after: before });
    };
    const inRelation = at === relationAt;

    if (here === '(') {
      const opensRelation = inRelation || before === 'table';
      const list = inRelation ? 'tables' : 'other';
      nested.push({ list, call: CALLS_WITH_FROM.has(before), ctes: new Set() });
      if (opensRelation && (inRelation || readName(tokens, at + 1).length > 1)) relationAt = at + 1;
    } else if (here === ')') {
      nested.pop();
    } else if (inRelation && name.length > 0 && !(name.length === 1 && isRelationKeyword(here))) {
      const isCte =
        name.length === 1 && [outermost, ...nested].some(({ ctes }) => ctes.has(nameOf(name[0]) ?? ''));
      if (word(at + name.length * 2 - 1) !== '(') add(isCte ? 'cte' : 'table');
    } else if (namesDatabase(word, at) && name.length > 0) {
      add('database');
    } else if (name.length > 1) {
      if (namesTable(word, at, isQuery || nested.length > 0)) add('table');
      else if (name.length > 2) add('column');
    } else if (scope.list === 'ctes' && (before === 'with' || before === ',')) {
      scope.defining = nameOf(tokens[at]);
    } else if (before !== '.') {
      if (scope.list === 'ctes' && (here === ',' || here === 'insert' || STARTS_QUERY.has(here))) {
        if (scope.defining !== undefined) scope.ctes.add(scope.defining);
        if (here !== ',') scope.list = 'other';
      }
      const isDistinctFrom = before === 'distinct' && ['is', 'not'].includes(word(at - 2));
      if (here === 'join' || (here === 'from' && !scope.call && !isDistinctFrom && word(0) !== 'show')) {
        scope.list = 'tables';
        relationAt = at + 1;
      } else if (here === ',' && scope.list === 'tables') relationAt = at + 1;
      else if (here === 'lateral' && next === 'view') scope.list = 'other';
      else if (here === 'lateral' && inRelation) relationAt = at + 1;
      else if (here === 'values' && inRelation) scope.list = 'rows';
      else if (here === 'with' && !NOT_A_CTE.has(next)) scope.list = 'ctes';
      else if (here === 'table' && (inRelation || (at === 0 && isQuery))) relationAt = at + 1;
      else if (ENDS_FROM.has(here) || (here === 'window' && word(at + 2) === 'as')) scope.list = 'other';
      else if (scope.list === 'rows' && (here === 'as' || (before === ')' && here !== ',')))
        scope.list = 'tables';
    }
    at += Math.max(0, name.length * 2 - 2);
  }
  return references;
}

function isRelationKeyword(keyword: string): boolean {
  return STARTS_QUERY.has(keyword) || keyword === 'lateral';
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

/** The position of the keyword that governs a name, past `if not exists` and its like. */
function governor(word: (at: number) => string, at: number): number {
  let before = at - 1;
  while (before > at - 5 && MODIFIERS.has(word(before))) before--;
  return before;
}

function namesDatabase(word: (at: number) => string, at: number): boolean {
  if (at > 6 || (word(at + 1) !== '.' && (MODIFIERS.has(word(at)) || DATABASE.has(word(at))))) return false;
  const keyword = governor(word, at);
  if (keyword === 0) return word(0) === 'use';
  if (DATABASE.has(word(keyword))) return word(0) !== 'select' && keyword <= 2;
  if (word(0) !== 'show' || !['in', 'from'].includes(word(keyword))) return false;
  return word(1) !== 'columns' || keyword > 2;
}

/** Whether the qualified name here is the object of DDL, an insert or `table db.name`. */
function namesTable(word: (at: number) => string, at: number, inQuery: boolean): boolean {
  const position = governor(word, at);
  const keyword = word(position);
  if (keyword === 'view') return word(position - 1) !== 'lateral';
  if (OBJECT.has(keyword) || keyword === 'into') return true;
  if (inQuery) return keyword === 'overwrite';
  if (keyword === 'like') return word(0) === 'create' && position <= 10 && word(1) !== 'view';
  return BEFORE_TABLE.has(keyword) || (word(0) === 'show' && ['in', 'from'].includes(keyword));
}
