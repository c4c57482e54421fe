import { prepareSql, type RenderedSql } from '../../project/prepare-sql.js';
import { errorAt, type SourceFile } from '../../project/source-file.js';
import type { Variables } from '../../project/variables.js';
import { quoteTable } from '../../sql/quote.js';
import { renameDatabases, type DatabaseNames } from '../../sql/rename-databases.js';
import { splitStatements } from '../../sql/split-statements.js';

/** A SELECT, and the tables whose state decides how its result is marked. */
export interface Query {
  tables: readonly string[];
  render(namespace: DatabaseNames): RenderedSql;
}

/** A query that the report writes itself, under the project's own database names. */
export function generatedQuery(tables: readonly string[], sql: string): Query {
  return {
    tables,
    render: (namespace) => ({ text: renameDatabases(sql, namespace), explain: (error) => error }),
  };
}

export function tableQuery(table: string): Query {
  return generatedQuery([table], `select * from ${quoteTable(table)} order by 1`);
}

/** The SQL in a YAML value that starts at `offset`. Its errors point into the YAML file. */
export function embeddedQuery(file: SourceFile, offset: number, sql: string, variables: Variables): Query {
  const { source, start, end } = locate(file, offset, sql.trim());
  const [statement, extra] = splitStatements(source.text.slice(start, end));
  if (!statement || extra || !/^(select|with|from|values|table|\()/i.test(statement.text)) {
    throw errorAt(source, start + (extra?.start ?? 0), 'Expected one SELECT.');
  }
  const first = start + statement.start;
  const prepared = prepareSql(source, { start: first, end: first + statement.text.length }, variables);
  return {
    tables: [...new Set(prepared.reads().map(({ table }) => table))],
    render: (namespace) => prepared.render(namespace),
  };
}

function locate(
  file: SourceFile,
  offset: number,
  sql: string,
): { source: SourceFile; start: number; end: number } {
  const [opening = '', indent = ''] = /^(?:[|>].*\n+( *)|['"])?/.exec(file.text.slice(offset)) ?? [];
  const start = offset + opening.length;
  const written = sql.replace(/\n(?=.)/g, `\n${indent}`);
  // A string that spans lines would gain the indentation.
  const spansLines = /'[^'\n]*\n/.test(sql.replace(/'(?:[^'\\\n]|\\.)*'|--.*/g, ''));
  if (!spansLines && file.text.startsWith(written, start))
    return { source: file, start, end: start + written.length };
  // YAML folded or unescaped the text, so it is not in the file as such. Stand it on the line where it begins.
  const lines = file.text.slice(0, start).replace(/[^\n]/g, '');
  return { source: { ...file, text: lines + sql }, start: lines.length, end: lines.length + sql.length };
}
