import { qualifyTables } from '../sql/qualify-tables.js';
import { findReferences, type Reference } from '../sql/references.js';
import { serverNames, type DatabaseNames } from '../sql/rename-databases.js';
import { StatementError } from '../sql/statement-error.js';
import { isSignificant, keywordOf, nameOf, tokenize, type Token } from '../sql/tokenize.js';
import { explainAt, offsetIn } from './explain-error.js';
import { fillTokens } from './fill-variables.js';
import { checkNesting } from './limits.js';
import type { Read } from './node.js';
import { databaseOf } from './project-files.js';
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
  /** The `db.table`s that it names. */
  reads(): Read[];
  /** `replace` gives some tokens another text. */
  render(namespace: Omit<DatabaseNames, 'name'>, replace?: ReadonlyMap<Token, string>): RenderedSql;
}

export interface RenderedSql {
  text: string;
  /**
   * Turns the server's error into one at the user's own line; any other error is returned as it is.
   * `linesBefore` counts the lines that were sent ahead of `text`.
   */
  explain(error: unknown, linesBefore?: number): unknown;
}

/**
 * Reads the statement in a range of a file. Under hql/, a table with no database is in that of the file's folder.
 * Its warnings are added to those of `variables`.
 */
export function prepareSql(
  file: SourceFile,
  range: { start: number; end: number },
  variables: Variables,
): PreparedSql {
  const written = readTokens(file, range);
  refuseVariableTables(written, { file, variables });
  warnOfStrings(written, { file, variables });
  const filled = fillTokens(written, { file, variables });
  const database = databaseOf(file.path);
  const tokens = database === '' ? filled : qualifyTables(filled, database);
  const references = findReferences(tokens);
  return {
    text: tokens.map(({ text }) => text).join(''),
    tokens,
    references,
    reads: () => references.filter(({ role }) => role === 'table').map((table) => toRead(table, tokens)),
    render(namespace, replace) {
      const renamed = serverNames(tokens, references, namespace);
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

function toRead({ parts, tokens }: Reference, statement: readonly Token[]): Read {
  const read = { table: parts.join('.'), offset: tokens[0]?.start ?? 0 };
  const wasBare = tokens[1]?.start === read.offset;
  return wasBare ? { ...read, ctes: cteNames(statement) } : read;
}

/** The names before `as (`. */
function cteNames(statement: readonly Token[]): string[] {
  const tokens = statement.filter(isSignificant);
  const isDefined = (at: number): boolean =>
    keywordOf(tokens[at + 1]) === 'as' && tokens[at + 2]?.text === '(';
  return tokens.flatMap((token, at) => (isDefined(at) ? (nameOf(token) ?? []) : []));
}
