import { FarehouseError } from '../errors.js';
import { renameDatabases } from '../sql/rename-databases.js';
import { isRefusal, plainMessage } from '../sql/statement-error.js';
import { columnsOf } from '../warehouse/describe-query.js';
import { emptyTable } from '../warehouse/segments.js';
import type { Column } from '../warehouse/version.js';
import type { AnalysisContext } from './analysis.js';

export interface Expression {
  sql: string;
  /** Puts a message at its place in the user's file. */
  locate: (message: string) => string;
}

/** The type of an expression over a row with these columns. It throws, at the user's line, if Spark refuses it. */
export async function typeOfExpression(
  { sql, locate }: Expression,
  row: readonly Column[],
  context: AnalysisContext,
): Promise<string> {
  const query = renameDatabases(`select ${sql}\nas value from (${emptyTable(row)}) t`, context.names);
  const columns = await columnsOf(query, context.sql).catch((error: unknown) => {
    throw isRefusal(error)
      ? new FarehouseError(locate(plainMessage(error)), { detail: error.detail })
      : error;
  });
  return columns[0]?.type ?? 'void';
}

/** Reports each expression that Spark refuses. */
export async function checkExpressions(
  expressions: readonly Expression[],
  row: readonly Column[],
  context: AnalysisContext,
): Promise<void> {
  for (const expression of expressions) {
    await typeOfExpression(expression, row, context).catch((error: unknown) => {
      context.signal.throwIfAborted();
      if (!(error instanceof FarehouseError) || error.transient) throw error;
      context.report(error.message);
    });
  }
}
