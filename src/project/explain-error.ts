import { concealEnv } from '../env.js';
import { FarehouseError } from '../errors.js';
import type { StatementError } from '../sql/statement-error.js';
import { suggest } from '../suggest.js';
import { describeAt, type SourceFile } from './source-file.js';

const UNRESOLVED_COLUMN =
  /^\[UNRESOLVED_COLUMN\S* .*?name (\S+) cannot be resolved\.(?: Did you mean.*?\[(.*?)\])?/;

/** The server's error at a place in the user's file. A `cause` that echoes a secret is left off. */
export function explainAt(file: SourceFile, offset: number, error: StatementError): FarehouseError {
  const hasSecret = concealEnv(error.message) !== error.message;
  return new FarehouseError(describeAt(file, offset, concealEnv(plainMessage(error))), {
    cause: hasSecret ? undefined : error,
    transient: error.transient,
    detail: error.detail && concealEnv(error.detail),
  });
}

/** The start of the text when the server names no place in it. Spark counts columns in code points. */
export function offsetIn(text: string, position: StatementError['position'], linesBefore: number): number {
  if (!position || position.line <= linesBefore) return 0;
  const lines = text.split('\n').slice(0, position.line - linesBefore);
  const lead = [...(lines.pop() ?? '')].slice(0, position.column).join('');
  return lines.reduce((sum, line) => sum + line.length + 1, lead.length);
}

/** Without the server's own position and echo, which describe the generated statement and not the file. */
export function plainMessage({ message }: StatementError): string {
  const [, column, nearest] = UNRESOLVED_COLUMN.exec(message) ?? [];
  if (column !== undefined) return describeMissingColumn(column, nearest?.split(', ') ?? []);
  return message
    .replace(/\s*== SQL[^]*$/, '')
    .replace(/\s*(; line \d+ pos \d+;?|\(line \d+, pos \d+\))[^]*$/, '')
    .replaceAll('`spark_catalog`.', '');
}

function describeMissingColumn(column: string, nearest: readonly string[]): string {
  const lastPart = (name: string): string => /`([^`]*)`$/.exec(name)?.[1] ?? name;
  const wanted = lastPart(column);
  const candidates = nearest.map(lastPart);
  const others = candidates.filter((name) => name !== wanted);
  const listed = candidates.length > 0 ? ` The nearest are ${candidates.join(', ')}.` : '';
  return `There is no column ${column}.${suggest(wanted, others) || listed}`;
}
