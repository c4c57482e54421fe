import { findReferences, type Reference } from '../sql/references.js';
import { databaseRenames, type DatabaseNames } from '../sql/rename-databases.js';
import { StatementError } from '../sql/statement-error.js';
import { tokenize, type Token } from '../sql/tokenize.js';
import { suggest } from '../suggest.js';
import { explainAt, offsetIn } from './explain-error.js';
import { fillTokens } from './fill-variables.js';
import { checkNesting } from './limits.js';
import type { Read } from './node.js';
import { errorAt, type SourceFile } from './source-file.js';
import { refuseVariableTables, warnOfStrings } from './sql-pitfalls.js';
import type { Variables } from './variables.js';

/** One statement of a user's file, with its variables filled in. */
export interface PreparedSql {
  /** Under the project's own database names. */
  text: string;
  /** Those of `text`. Their offsets are in the file: what a variable became is at that variable. */
  tokens: readonly Token[];
  references: readonly Reference[];
  /** The `db.table`s that it names. Throws at a table with no database, which would be a hidden dependency. */
  reads(): Read[];
  /** `replace` gives some tokens another text. */
  render(namespace: Pick<DatabaseNames, 'database'>, replace?: ReadonlyMap<Token, string>): RenderedSql;
}

export interface RenderedSql {
  text: string;
  /**
   * Turns the server's error into one at the user's own line; any other error is returned as it is.
   * `linesBefore` counts the lines that were sent ahead of `text`.
   */
  explain(error: unknown, linesBefore?: number): unknown;
}

/** Reads the statement in a range of a file. Its warnings are added to those of `variables`. */
export function prepareSql(
  file: SourceFile,
  range: { start: number; end: number },
  variables: Variables,
): PreparedSql {
  const written = readTokens(file, range);
  refuseVariableTables(written, { file, variables });
  warnOfStrings(written, { file, variables });
  const tokens = fillTokens(written, { file, variables });
  const references = findReferences(tokens);
  return {
    text: tokens.map(({ text }) => text).join(''),
    tokens,
    references,
    reads: () =>
      references.filter(({ role }) => role === 'table').map((table) => toRead(table, file, references)),
    render(namespace, replace) {
      const renamed = databaseRenames(references, namespace);
      const pieces = tokens.map((token) => ({
        text: replace?.get(token) ?? renamed.get(token) ?? token.text,
        start: token.start,
      }));
      return rendered(pieces, file);
    },
  };
}

function readTokens(file: SourceFile, range: { start: number; end: number }): Token[] {
  const tokens = tokenize(file.text.slice(range.start, range.end));
  for (const token of tokens) token.start += range.start;
  const open = tokens.find((token) => token.unterminated);
  if (open)
    throw errorAt(file, open.start, `This ${open.kind === 'quoted' ? 'name' : open.kind} is never closed.`);
  checkNesting(tokens, file);
  return tokens;
}

function rendered(pieces: readonly Pick<Token, 'text' | 'start'>[], file: SourceFile): RenderedSql {
  const text = pieces.map((piece) => piece.text).join('');
  return {
    text,
    explain(error, linesBefore = 0) {
      if (!(error instanceof StatementError)) return error;
      let offset = offsetIn(text, error.position, linesBefore);
      const piece = pieces.find((each) => (offset -= each.text.length) < 0) ?? pieces.at(-1);
      return explainAt(file, piece?.start ?? 0, error);
    },
  };
}

function toRead({ parts, tokens }: Reference, file: SourceFile, references: readonly Reference[]): Read {
  const name = parts.join('.');
  const offset = tokens[0]?.start ?? 0;
  if (parts.length > 1) return { table: name, offset };
  const ctes = references.filter(({ role }) => role === 'cte').flatMap((cte) => cte.parts);
  const others = ctes.filter((cte) => cte !== name);
  const database = /^hql\/([^/]+)\//.exec(file.path)?.[1] ?? 'db';
  const hint = suggest(name, others) || ` Write it as \`${database}.${name}\`.`;
  throw errorAt(file, offset, `The table \`${name}\` needs its database.${hint}`);
}
