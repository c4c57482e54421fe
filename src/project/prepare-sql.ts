import { FarehouseError } from '../errors.js';
import { escapeString, quoteLiteral } from '../sql/quote.js';
import { findReferences, type Reference } from '../sql/references.js';
import { StatementError } from '../sql/statement-error.js';
import { tokenize, type Token } from '../sql/tokenize.js';
import { databaseRenames, type DatabaseNames } from '../sql/rename-databases.js';
import type { Read } from './node.js';
import { describeAt, errorAt, type SourceFile } from './source-file.js';
import { suggest } from '../suggest.js';
import type { Variables } from './variables.js';

/** One statement of a user's file, with its variables filled in. */
export interface PreparedSql {
  /** Under the project's own database names. */
  text: string;
  /** As written. Their offsets are in the file. */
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

export function prepareSql(
  file: SourceFile,
  range: { start: number; end: number },
  variables: Variables,
): PreparedSql {
  const tokens = tokenize(file.text.slice(range.start, range.end));
  for (const token of tokens) token.start += range.start;
  const open = tokens.find((token) => token.unterminated);
  if (open)
    throw errorAt(file, open.start, `This ${open.kind === 'quoted' ? 'name' : open.kind} is never closed.`);
  const texts = tokens.map((token) => fill(token, file, variables));
  const references = findReferences(tokens);

  return {
    text: texts.join(''),
    tokens,
    references,
    reads: () =>
      references.filter(({ role }) => role === 'table').map((table) => toRead(table, file, references)),
    render(namespace, replace) {
      const renamed = databaseRenames(references, namespace);
      const pieces = tokens.map(
        (token, index) => replace?.get(token) ?? renamed.get(token) ?? texts[index] ?? '',
      );
      const text = pieces.join('');
      return {
        text,
        explain(error, linesBefore = 0) {
          if (!(error instanceof StatementError)) return error;
          let offset = offsetIn(text, error.position, linesBefore);
          const token =
            tokens.find((_, index) => (offset -= pieces[index]?.length ?? 0) < 0) ?? tokens.at(-1);
          const message = describeAt(file, token?.start ?? range.start, plainMessage(error));
          return new FarehouseError(message, {
            cause: error,
            transient: error.transient,
            detail: error.detail,
          });
        },
      };
    },
  };
}

/** A variable becomes a literal. Inside a string it becomes part of that string, as it would in beeline. */
function fill(token: Token, file: SourceFile, variables: Variables): string {
  if (token.kind === 'variable') {
    const value = variables.get(token.text.slice(2, -1), file, token.start);
    if (!Array.isArray(value)) return quoteLiteral(value);
    if (value.length > 0) return value.map(quoteLiteral).join(', ');
    throw errorAt(file, token.start, `${token.text} is an empty list, which SQL cannot spell.`);
  }
  if (token.kind !== 'string' || /^r/i.test(token.text)) return token.text;
  return token.text.replace(/\\[^]|\$\{([\w:.-]+)\}/g, (match, name: string | undefined, at: number) => {
    if (name === undefined) return match;
    const value = variables.get(name, file, token.start + at);
    if (Array.isArray(value))
      throw errorAt(file, token.start + at, `${match} is a list. Use it without quotes.`);
    return escapeString(String(value)).replaceAll('"', '\\"');
  });
}

function toRead({ parts, tokens }: Reference, file: SourceFile, references: readonly Reference[]): Read {
  const [name = '', offset] = [parts[0], tokens[0]?.start ?? 0];
  if (parts.length > 1) return { table: parts.join('.'), offset };
  const ctes = references.filter(({ role }) => role === 'cte').flatMap((cte) => cte.parts);
  const database = /^hql\/([^/]+)\//.exec(file.path)?.[1] ?? 'db';
  const hint =
    suggest(
      name,
      ctes.filter((cte) => cte !== name),
    ) || ` Write it as \`${database}.${name}\`.`;
  throw errorAt(file, offset, `The table \`${name}\` needs its database.${hint}`);
}

/** The start of the text when the server names no place in it. Spark counts columns in code points. */
function offsetIn(text: string, position: StatementError['position'], linesBefore: number): number {
  if (!position || position.line <= linesBefore) return 0;
  const lines = text.split('\n').slice(0, position.line - linesBefore);
  const lead = [...(lines.pop() ?? '')].slice(0, position.column).join('');
  return lines.reduce((sum, line) => sum + line.length + 1, lead.length);
}

/** Without the server's own position and echo, which describe the generated statement and not the file. */
export function plainMessage({ message }: StatementError): string {
  const column =
    /^\[UNRESOLVED_COLUMN\S* .*?name (\S+) cannot be resolved\.(?: Did you mean.*?\[(.*?)\])?/.exec(message);
  if (column?.[1]) {
    const last = (name: string): string => /`([^`]*)`$/.exec(name)?.[1] ?? name;
    const candidates = column[2]?.split(', ').map(last) ?? [];
    const hint = suggest(
      last(column[1]),
      candidates.filter((name) => name !== last(column[1] ?? '')),
    );
    const nearest = candidates.length > 0 ? ` The nearest are ${candidates.join(', ')}.` : '';
    return `There is no column ${column[1]}.${hint || nearest}`;
  }
  return message
    .replace(/\s*== SQL[^]*$/, '')
    .replace(/\s*(; line \d+ pos \d+;?|\(line \d+, pos \d+\))[^]*$/, '')
    .replaceAll('`spark_catalog`.', '');
}
