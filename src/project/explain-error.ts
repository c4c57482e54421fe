import { concealEnv } from '../env.js';
import { FarehouseError } from '../errors.js';
import { plainMessage, type StatementError } from '../sql/statement-error.js';
import { describeAt, type SourceFile } from './source-file.js';

/** The server's error at a place in the user's file. A `cause` that echoes a secret is left off. */
export function explainAt(file: SourceFile, offset: number, error: StatementError): FarehouseError {
  const hasSecret = concealEnv(error.message) !== error.message;
  return new FarehouseError(describeAt(file, offset, plainMessage(error)), {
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
