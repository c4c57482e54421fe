import pLimit from 'p-limit';
import { records } from '../../clients/hive/session.js';
import { FarehouseError } from '../../errors.js';
import type { Namespace } from '../../warehouse/namespace.js';
import type { Sql } from '../../warehouse/sql.js';
import { firstRows, type Dataset } from './dataset.js';
import type { Query } from './query.js';
import { MAX_ROWS } from './report-schema.js';

export type FetchRows = (query: Query, maxRows?: number) => Promise<Dataset>;

/** Runs each distinct query once, a few at a time, and never brings back more than `maxRows`. */
export function createFetcher(sql: Sql, namespace: Namespace, threads: number): FetchRows {
  const queue = pLimit(threads);
  const started = new Map<string, ReturnType<typeof sql.query>>();

  return async (query, maxRows = MAX_ROWS) => {
    const rendered = query.render(namespace);
    // As a subquery it can only read. Spark keeps a subquery's order under a limit.
    const text = `select * from (\n${rendered.text}\n) limit ${maxRows + 1}`;
    const pending = started.get(text) ?? queue(() => sql.query(text));
    started.set(text, pending);
    const result = await pending.catch((error: unknown) => {
      throw rendered.explain(error, 1);
    });
    const names = result.columns.map(({ name }) => name);
    const repeated = names.find((name, index) => names.indexOf(name) !== index);
    if (repeated !== undefined)
      throw new FarehouseError(`Two columns are named \`${repeated}\`. Rename one.`);
    return firstRows({ columns: result.columns, rows: records(result) }, maxRows);
  };
}
