import { parseDataType, type DataType, type Field } from '../../sql/data-type.js';
import type { JsValue, Row } from '../../sql/js-value.js';
import { quoteIdentifier } from '../../sql/quote.js';
import { StatementError } from '../../sql/statement-error.js';
import { isSignificant, keywordOf, tokenize } from '../../sql/tokenize.js';
import { distinctNames } from './distinct-names.js';
import { fromJson, parseTimestamp, survivesJson } from '../../sql/js-value.js';
import type { HiveSession, StatementOptions, Value } from './session.js';

const STARTS_QUERY = new Set(['select', 'with', 'from', 'values', 'table', '(']);

/** Runs a statement and gives its rows as objects, in batches. The session's time zone must be UTC. */
export async function* readObjects(
  session: HiveSession,
  sql: string,
  options: StatementOptions,
): AsyncGenerator<Row[]> {
  const tokens = tokenize(sql);
  const last = tokens.findLastIndex((token) => isSignificant(token) && token.text !== ';');
  const body = sql.slice(0, tokens[last + 1]?.start);
  const isQuery = STARTS_QUERY.has(keywordOf(tokens.find(isSignificant)));
  const fields = isQuery ? await describeQuery(session, body, options) : [];
  const asJson = fields.map(({ type }) => (type.kind !== 'scalar' && survivesJson(type) ? type : undefined));

  const operation = await session.start(asJson.some(Boolean) ? withJson(body, fields, asJson) : sql, options);
  const names = distinctNames(operation.columns.map(({ name }) => name));
  const readers = operation.columns.map(({ type }, index) => cellReader(type, asJson[index]));
  // Assigning to a copy of this is safe even for a column named `__proto__`.
  const blank: Row = Object.fromEntries(names.map((name) => [name, null]));
  for await (const batch of operation.batches()) {
    yield batch.map((cells) => {
      const row = { ...blank };
      cells.forEach((cell, index) => {
        const read = readers[index];
        if (cell !== null) row[names[index] as string] = read ? read(cell) : cell;
      });
      return row;
    });
  }
}

/** A query's columns, without running it. None if the server refuses: running it will then say why. */
export async function describeQuery(
  session: HiveSession,
  sql: string,
  options: StatementOptions,
): Promise<Field[]> {
  try {
    const { rows } = await session.query(`describe query ${sql}`, options);
    return rows.map(([name, type]) => ({ name: String(name), type: parseDataType(String(type)) }));
  } catch (error) {
    if (error instanceof StatementError && !error.transient) return [];
    throw error;
  }
}

/** The server's own text of an array does not escape strings: `["a","b"]` may be one string or two. */
function withJson(sql: string, fields: Field[], asJson: (DataType | undefined)[]): string {
  const aliases = fields.map((_, index) => `c${index}`);
  const columns = fields.map(({ name }, index) => {
    const cell = asJson[index] ? `to_json(array(c${index}), map('ignoreNullFields', 'false'))` : `c${index}`;
    return `${cell} as ${quoteIdentifier(name)}`;
  });
  return `select ${columns.join(', ')} from (${sql}) result(${aliases.join(', ')})`;
}

function cellReader(type: string, element: DataType | undefined): ((cell: Value) => JsValue) | undefined {
  // `slice` takes off the array that `withJson` put on, which lets `to_json` take MLlib's vectors.
  if (element) return (cell) => fromJson(String(cell).slice(1, -1), element);
  return type === 'timestamp' ? (cell) => parseTimestamp(String(cell)) : undefined;
}
