/** The keyword or symbol at a position of a statement, in lower case. */
export type WordAt = (at: number) => string;

const DATABASE = new Set(['database', 'schema', 'namespace']);
const OBJECT = new Set(['table', 'view', 'function']);
const BEFORE_TABLE = new Set(
  'into overwrite like to describe desc refresh partitions tblproperties update using'.split(' '),
);
const MODIFIERS = new Set(['if', 'not', 'exists', 'extended', 'formatted']);

/** Whether the name here is the object of `use`, `show ... in` or DDL on a database. */
export function namesDatabase(word: WordAt, at: number): boolean {
  const isKeyword = word(at + 1) !== '.' && (MODIFIERS.has(word(at)) || DATABASE.has(word(at)));
  if (at > 6 || isKeyword) return false;
  const keyword = governor(word, at);
  if (keyword === 0) return word(0) === 'use';
  if (DATABASE.has(word(keyword))) return word(0) !== 'select' && keyword <= 2;
  if (word(0) !== 'show' || !['in', 'from'].includes(word(keyword))) return false;
  return word(1) !== 'columns' || keyword > 2;
}

/** Whether the qualified name here is the object of DDL, an insert or `table db.name`. */
export function namesTable(word: WordAt, at: number, inQuery: boolean): boolean {
  const position = governor(word, at);
  const keyword = word(position);
  if (keyword === 'view') return word(position - 1) !== 'lateral';
  if (OBJECT.has(keyword) || keyword === 'into') return true;
  if (inQuery) return keyword === 'overwrite';
  if (keyword === 'like') return word(0) === 'create' && position <= 10 && word(1) !== 'view';
  return BEFORE_TABLE.has(keyword) || (word(0) === 'show' && ['in', 'from'].includes(keyword));
}

/** The position of the keyword that governs a name, past `if not exists` and its like. */
function governor(word: WordAt, at: number): number {
  let before = at - 1;
  while (before > at - 5 && MODIFIERS.has(word(before))) before--;
  return before;
}
