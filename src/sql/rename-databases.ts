import { quoteIdentifier } from './quote.js';
import { findReferences, type Reference } from './references.js';
import { standInTexts, type StandIn } from './stand-ins.js';
import { tokenize, type Token } from './tokenize.js';

/** How a namespace names databases on the server. */
export interface DatabaseNames {
  /** Undefined when no database is renamed. */
  name: string | undefined;
  /** `table` is the table or function that is named in it, if one is. */
  database(name: string, table?: string): string;
  standIn?: StandIn;
}

/** One statement as the server must see it in a namespace. `alias.column` and strings are left alone. */
export function renameDatabases(sql: string, namespace: DatabaseNames): string {
  if (namespace.name === undefined && !namespace.standIn) return sql;
  const tokens = tokenize(sql);
  const renamed = serverNames(tokens, findReferences(tokens), namespace);
  return tokens.map((token) => renamed.get(token) ?? token.text).join('');
}

/** The new text of each token that names one of the project's databases, or a table that has a stand-in. */
export function serverNames(
  tokens: readonly Token[],
  references: readonly Reference[],
  names: Omit<DatabaseNames, 'name'>,
): Map<Token, string> {
  const standIns = names.standIn ? standInTexts(tokens, references, names.standIn) : [];
  return new Map([...databaseRenames(references, names), ...standIns]);
}

function databaseRenames(
  references: readonly Reference[],
  namespace: Pick<DatabaseNames, 'database'>,
): Map<Token, string> {
  const tables = new Set(
    references.filter(({ role }) => role === 'table').map(({ parts }) => parts.join('.')),
  );
  const renamed = new Map<Token, string>();
  for (const reference of references) {
    const [database, table] = reference.parts;
    const [token] = reference.tokens;
    if (database === undefined || !token || !beginsWithDatabase(reference, tables)) continue;
    const name = namespace.database(database, table);
    if (name !== database) renamed.set(token, token.kind === 'word' ? name : quoteIdentifier(name));
  }
  return renamed;
}

/** `a.b.c` is a table's column only if the statement reads `a.b`; otherwise it is a struct's field. */
function beginsWithDatabase({ role, parts }: Reference, tables: ReadonlySet<string>): boolean {
  if (role === 'column') return tables.has(parts.slice(0, 2).join('.'));
  return role === 'database' || parts.length > 1;
}
