import type { Sql } from './sql.js';
import type { Column } from './version.js';

/** The columns that a query gives. Spark analyses it and runs nothing. It begins on the statement's second line. */
export async function columnsOf(query: string, sql: Sql): Promise<Column[]> {
  const { rows } = await sql.query(`describe query\n${query}`);
  return rows.map(([name, type]) => ({ name: String(name), type: String(type) }));
}
