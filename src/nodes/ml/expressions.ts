import { fillExpression, type FillContext } from '../../project/fill-variables.js';
import { errorAt } from '../../project/source-file.js';
import { compactSql } from '../../sql/compact.js';
import { clockToken } from '../../sql/reads-clock.js';
import { acrossRowsInExpression } from '../../sql/row-by-row.js';
import { isSignificant, keywordOf, nameOf, tokenize, type Token } from '../../sql/tokenize.js';

/** The keys of an `ml` file that hold SQL. */
interface Expressions {
  where?: string;
  derive?: Record<string, string>;
}

/** Spark computes these for a single row, but from where that row happens to lie. */
const BY_POSITION = /^(monotonically_increasing_id|spark_partition_id|input_file_\w+)$/;

/** A copy in which `change` has been applied to each expression. */
export function mapExpressions<T extends Expressions>(
  spec: T,
  change: (sql: string, path: string[]) => string,
): T {
  const { where, derive } = spec;
  const changed = { ...spec };
  if (where !== undefined) changed.where = change(where, ['where']);
  if (derive !== undefined) {
    const entries = Object.entries(derive).map(
      ([name, sql]) => [name, change(sql, ['derive', name])] as const,
    );
    changed.derive = Object.fromEntries(entries);
  }
  return changed;
}

/** Fills in the variables of the expression at `offset`, and refuses one that a stored model could not compute. */
export function readExpression(written: string, offset: number, context: FillContext): string {
  const { file, variables } = context;
  const sql = fillExpression(written, offset, context);
  const tokens = tokenize(sql).filter(isSignificant);
  if (hasStar(tokens)) throw errorAt(file, offset, 'Name the columns: `*` could read the label.');

  const cure = 'Move it to the model that makes the table.';
  const byPosition = tokens.filter((token) => BY_POSITION.test(keywordOf(token)));
  const across = acrossRowsInExpression(tokens.filter((token) => !byPosition.includes(token)));
  if (across)
    throw errorAt(
      file,
      offset,
      `This expression sees one row at a time, so it cannot use ${across.what}. ${cure}`,
    );
  const positional = acrossRowsInExpression(tokens);
  if (positional)
    variables.warn(
      file,
      offset,
      `${positional.what} depends on how the rows are read, so it can differ between training and scoring. ${cure}`,
    );
  return sql;
}

/** The same for two specs that differ only in the comments and layout of their SQL. */
export function withCompactSql<T extends Expressions>(spec: T): T {
  return mapExpressions(spec, (sql) => compactSql(tokenize(sql)));
}

export function whyVolatile({ where, derive = {} }: Expressions): string | undefined {
  const expressions = [where ?? [], Object.values(derive)].flat();
  const [clock] = expressions.flatMap((sql) => clockToken(tokenize(sql)) ?? []);
  return clock && `it reads the clock (${clock.text})`;
}

/** Every word of a SQL expression that could be a column. */
export function namesIn(sql: string): string[] {
  const tokens = tokenize(sql).filter(isSignificant);
  return tokens.flatMap((token, at) => (keywordOf(tokens[at + 1]) === '(' ? [] : (nameOf(token) ?? [])));
}

function hasStar(tokens: readonly Token[]): boolean {
  const words = tokens.map(keywordOf);
  return words.some((word, at) => word === '*' && ['(', ',', '.', undefined].includes(words[at - 1]));
}
