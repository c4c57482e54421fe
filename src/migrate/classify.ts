import { isSignificant, keywordOf, nameOf, type Token } from '../sql/tokenize.js';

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
  /** `create table ... as select`, which writes its files before the table exists. */
  fills?: boolean;
}

const SESSION = /^(set|reset|add|cache|uncache|clear|(create( or replace)?( global)?|drop) temp(orary)?) /;
const READS = /^(select|values|show|describe|desc|explain|refresh|analyze|with) /;
const DATABASE = /^(create|drop|alter|comment on) (?:database|schema|namespace)( if(?: not)? exists)? /;
const TABLE =
  /^(create|drop|alter|truncate|comment on|msck repair|repair)( or replace)?(?: external)? (table|view)( if(?: not)? exists)? /;
const REPEATABLE_ALTER =
  /^(as|set|unset tblproperties if|recover|add if|drop if|(alter|change) column \S+ comment) /;
const VISIBLE_ALTER = /^(rename to|add columns?|add partition) /;

/** `database` is the one that an earlier `use` selected. */
export function classify(all: readonly Token[], database: string | undefined): Effect {
  const tokens = all.filter(isSignificant);
  const words = tokens.map((token) => keywordOf(token) || '?');
  const from = (at: number): string => `${words.slice(at, at + 9).join(' ')} `;
  const nameAt = (at: number): { name: string; end: number } => {
    const parts = [nameOf(tokens[at]) ?? ''];
    for (; words[at + 1] === '.'; at += 2) parts.push(nameOf(tokens[at + 2]) ?? '');
    const own = parts.length === 1 && database !== undefined ? [database, ...parts] : parts;
    return { name: own.slice(own[0] === 'spark_catalog' ? 1 : 0).join('.'), end: at + 1 };
  };
  const after = (match: RegExpExecArray): number => match[0].split(' ').length - 1;
  const head = from(0);

  if (words[0] === 'use') return { kind: 'session', tables: [], uses: nameOf(tokens.at(-1)) };
  if (SESSION.test(head)) return { kind: 'session', tables: [] };

  const onDatabase = DATABASE.exec(head);
  if (onDatabase) {
    const once = ['create', 'drop'].includes(onDatabase[1] ?? '') && !onDatabase[2];
    const name = nameAt(after(onDatabase)).name.split('.').at(-1);
    return { kind: once ? 'visible' : 'repeatable', tables: [], database: name };
  }

  const onTable = TABLE.exec(head);
  if (onTable) {
    const [, verb, replace, object, guard] = onTable;
    const { name, end } = nameAt(after(onTable));
    const tables = [name];
    if (verb === 'create') {
      const fills = object === 'table' && hasQuery(words.slice(end));
      const kind = replace && fills ? 'opaque' : (replace ?? guard) && !fills ? 'repeatable' : 'visible';
      return { kind, tables, creates: true, fills };
    }
    if (verb === 'drop') return { kind: guard ? 'repeatable' : 'visible', tables };
    if (verb !== 'alter') return { kind: 'repeatable', tables };
    const rest = from(end);
    if (rest.startsWith('rename to ')) {
      const renamed =
        words[end + 3] === '.'
          ? nameAt(end + 2).name
          : name.replace(/[^.]*$/, () => nameOf(tokens[end + 2]) ?? '');
      tables.push(renamed);
    }
    const kind = VISIBLE_ALTER.test(rest) ? 'visible' : REPEATABLE_ALTER.test(rest) ? 'repeatable' : 'opaque';
    return { kind, tables };
  }

  // One statement may insert into several tables, and may begin with `with` or `from`.
  const targets = words.flatMap((word, at) => {
    const writes = word === 'into' || (word === 'overwrite' && words[at - 1] === 'insert');
    if (
      !writes ||
      ['directory', 'local'].includes(words[at + 1] ?? '') ||
      /^\d/.test(tokens[at + 1]?.text ?? '')
    )
      return [];
    return nameAt(words[at + 1] === 'table' ? at + 2 : at + 1).name;
  });
  if (words[0] === 'update') targets.push(nameAt(1).name);
  if (words[0] === 'delete') targets.push(nameAt(2).name);
  const onlyReads = READS.test(head) && !words.includes('insert');
  return onlyReads ? { kind: 'repeatable', tables: [] } : { kind: 'opaque', tables: targets };
}

/** Spark lets the `as` before the query be left out. */
function hasQuery(words: readonly string[]): boolean {
  return words.some(
    (word, at) =>
      word === 'select' || (words[at - 1] === 'as' && ['values', 'table', 'from', 'with'].includes(word)),
  );
}
