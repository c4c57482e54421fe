import { findReferences } from './references.js';
import { isSignificant, keywordOf, nameOf, type Token } from './tokenize.js';

/** What a statement changes, and what may be done when its outcome is unknown. */
export interface Effect {
  /**
   * - `session`: it changes only its connection, and is sent again whenever a file resumes.
   * - `repeatable`: twice is the same as once.
   * - `visible`: it takes effect in one step that the catalog shows, and the server refuses it a second time.
   * - `opaque`: nothing tells whether it ran.
   */
  kind: 'session' | 'repeatable' | 'visible' | 'opaque';
  /** The tables and views that it changes, under the project's names. A rename has the new name second. */
  tables: string[];
  /** The database that it creates, alters or drops. */
  database?: string;
  /** The database that `use` selects. */
  uses?: string;
  creates?: boolean;
  drops?: boolean;
  /** It has `if exists` or `if not exists`, and so may succeed and do nothing. */
  guarded?: boolean;
  /** `create table ... as select`, which writes its files before the table exists. */
  fills?: boolean;
  /** The tables of the query that it gives a view. */
  viewReads?: string[];
}

const SESSION = /^(set|reset|add|cache|uncache|clear|(create( or replace)?( global)?|drop) temp(orary)?) /;
const READS = /^(select|values|show|describe|desc|explain|refresh|analyze|with) /;
const DATABASE = /^(create|drop|alter|comment on) (?:database|schema|namespace)( if(?: not)? exists)? /;
const TABLE =
  /^(create|drop|alter|truncate|comment on|msck repair|repair)( or replace)?(?: external)? (table|view)( if(?: not)? exists)? /;
const REPEATABLE_ALTER =
  /^(as|set|unset tblproperties if|recover|add if|drop if|(alter|change) column \S+ comment) /;
const VISIBLE_ALTER = /^(rename to|add columns?|add partition) /;

interface Statement {
  tokens: readonly Token[];
  /** A keyword or symbol for each token, or else `?`. */
  words: readonly string[];
  /** The database that an earlier `use` selected. */
  current: string | undefined;
}

/** `current` is the database that an earlier `use` selected. */
export function effectOf(all: readonly Token[], current: string | undefined): Effect {
  const tokens = all.filter(isSignificant);
  const statement = { tokens, words: tokens.map((token) => keywordOf(token) || '?'), current };
  return onSession(statement) ?? onDatabase(statement) ?? onTable(statement) ?? onRows(statement);
}

function onSession(statement: Statement): Effect | undefined {
  const { words, tokens } = statement;
  if (words[0] === 'use') return { kind: 'session', tables: [], uses: nameOf(tokens.at(-1)) };
  return SESSION.test(phraseAt(statement, 0)) ? { kind: 'session', tables: [] } : undefined;
}

function onDatabase(statement: Statement): Effect | undefined {
  const [head, verb, guard] = DATABASE.exec(phraseAt(statement, 0)) ?? [];
  if (head === undefined) return undefined;
  const creates = verb === 'create';
  const drops = verb === 'drop';
  const guarded = guard !== undefined;
  const database = nameAt(statement, wordsIn(head)).name.split('.').at(-1);
  const kind = (creates || drops) && !guarded ? 'visible' : 'repeatable';
  return { kind, tables: [], database, creates, drops, guarded };
}

function onTable(statement: Statement): Effect | undefined {
  const [head, verb, replace, object, guard] = TABLE.exec(phraseAt(statement, 0)) ?? [];
  if (head === undefined) return undefined;
  const { name, end } = nameAt(statement, wordsIn(head));
  const tables = [name];
  const guarded = guard !== undefined;
  const definesView = object === 'view' && (verb === 'create' || statement.words[end] === 'as');
  const viewReads = definesView ? tablesFrom(statement, end) : undefined;
  if (verb === 'create') {
    const fills = object === 'table' && hasQuery(statement.words.slice(end));
    const kind = kindOfCreate(replace !== undefined, guarded, fills);
    return { kind, tables, creates: true, guarded, fills, viewReads };
  }
  if (verb === 'drop') return { kind: guarded ? 'repeatable' : 'visible', tables, drops: true, guarded };
  if (verb !== 'alter') return { kind: 'repeatable', tables };
  const change = phraseAt(statement, end);
  if (change.startsWith('rename to ')) {
    const ownDatabase = name.split('.').at(-2);
    tables.push(nameAt({ ...statement, current: ownDatabase }, end + 2).name);
  }
  return { kind: kindOfAlter(change), tables, viewReads };
}

function kindOfCreate(replaces: boolean, guarded: boolean, fills: boolean): Effect['kind'] {
  if (fills) return replaces ? 'opaque' : 'visible';
  return replaces || guarded ? 'repeatable' : 'visible';
}

function kindOfAlter(change: string): Effect['kind'] {
  if (VISIBLE_ALTER.test(change)) return 'visible';
  return REPEATABLE_ALTER.test(change) ? 'repeatable' : 'opaque';
}

/** One statement may insert into several tables, and may begin with `with` or `from`. */
function onRows(statement: Statement): Effect {
  const { words, tokens } = statement;
  if (READS.test(phraseAt(statement, 0)) && !words.includes('insert'))
    return { kind: 'repeatable', tables: [] };
  const tables = words.flatMap((word, at) => {
    const next = words[at + 1];
    const writes = word === 'into' || (word === 'overwrite' && words[at - 1] === 'insert');
    const isTable = next !== 'directory' && next !== 'local' && tokens[at + 1]?.kind !== 'number';
    return writes && isTable ? nameAt(statement, next === 'table' ? at + 2 : at + 1).name : [];
  });
  if (words[0] === 'update') tables.push(nameAt(statement, 1).name);
  if (words[0] === 'delete') tables.push(nameAt(statement, 2).name);
  return { kind: 'opaque', tables };
}

/** Enough words from here on to tell one statement from another, each followed by a space. */
function phraseAt({ words }: Statement, at: number): string {
  return `${words.slice(at, at + 9).join(' ')} `;
}

function wordsIn(phrase: string): number {
  return phrase.split(' ').length - 1;
}

function nameAt({ tokens, words, current }: Statement, start: number): { name: string; end: number } {
  let last = start;
  while (words[last + 1] === '.') last += 2;
  const parts = tokens.slice(start, last + 1).flatMap((token) => nameOf(token) ?? []);
  return { name: qualify(parts, current), end: last + 1 };
}

function qualify(parts: readonly string[], current: string | undefined): string {
  const whole = parts.length === 1 && current !== undefined ? [current, ...parts] : parts;
  return whole.slice(whole[0] === 'spark_catalog' ? 1 : 0).join('.');
}

function tablesFrom({ tokens, words, current }: Statement, start: number): string[] {
  const tables = findReferences(tokens.slice(start)).filter(({ role }) => role === 'table');
  // The query `table t` is no reference unless it opens a statement or names a database.
  const bare = tokens.filter((_, at) => at > start && words[at - 1] === 'table' && words[at + 1] !== '.');
  const names = [
    ...tables.map(({ parts }) => parts),
    ...bare.flatMap((token) => nameOf(token) ?? []).map((name) => [name]),
  ];
  return [...new Set(names.map((parts) => qualify(parts, current)))];
}

/** Spark lets the `as` before the query be left out. */
function hasQuery(words: readonly string[]): boolean {
  return words.some(
    (word, at) =>
      word === 'select' || (words[at - 1] === 'as' && ['values', 'table', 'from', 'with'].includes(word)),
  );
}
