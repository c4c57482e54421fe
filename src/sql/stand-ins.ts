import { quoteIdentifier } from './quote.js';
import type { Reference } from './references.js';
import { isSignificant, keywordOf, nameOf, type Token } from './tokenize.js';

/** The query to read in the place of `db.table`, if there is one. */
export type StandIn = (table: string) => string | undefined;

const AFTER_TABLE = new Set(
  [
    'where group having order sort cluster distribute limit window lateral pivot unpivot select union intersect except minus',
    'on using join inner left right full cross natural semi anti',
  ]
    .join(' ')
    .split(' '),
);

/** The new text of the tokens that name a table which has a stand-in: a subquery, under the table's own name. */
export function standInTexts(
  all: readonly Token[],
  references: readonly Reference[],
  standIn: StandIn,
): Map<Token, string> {
  const tokens = all.filter(isSignificant);
  const tables = new Set(references.filter(({ role }) => role === 'table').map(tableOf));
  const texts = new Map<Token, string>();
  for (const reference of references) {
    const name = tableOf(reference);
    const query = tables.has(name) ? standIn(name) : undefined;
    const [, table] = reference.tokens;
    if (query === undefined || !table || reference.role === 'function') continue;

    const at = tokens.indexOf(table);
    const start = tokens[at - 3]?.text === '.' ? at - 4 : at - 2;
    for (const token of tokens.slice(start, at)) texts.set(token, '');
    const alias = aliasOf(name, tables);
    const hasAlias = nameOf(tokens[at + 1]) !== undefined && !AFTER_TABLE.has(keywordOf(tokens[at + 1]));
    texts.set(table, reference.role === 'table' ? `(${query}) ${hasAlias ? '' : alias}` : alias);
    const keyword = tokens[start - 1];
    if (keyword && reference.after === 'table') texts.set(keyword, 'select * from');
  }
  return texts;
}

function tableOf({ parts }: Reference): string {
  return parts.slice(0, 2).join('.');
}

/** Two databases may each have a table of one name. */
function aliasOf(name: string, tables: ReadonlySet<string>): string {
  const own = name.slice(name.indexOf('.'));
  const isShared = [...tables].some((other) => other !== name && other.endsWith(own));
  return quoteIdentifier(isShared ? name.replace('.', '__') : own.slice(1));
}
