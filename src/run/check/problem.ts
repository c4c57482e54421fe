import { concealEnv } from '../../env.js';
import { FarehouseError } from '../../errors.js';

export interface Problem {
  /** Null for a file that is no node, such as a report. */
  node: string | null;
  file: string;
  line: number;
  column: number;
  message: string;
  /** The line, and under it a caret. */
  excerpt?: string;
}

const PLACE = /^([^\n]+?\.\w+):(\d+)(?::(\d+))? {2}([^]*)$/;
const BEFORE_PLACE = /\n(?=\S[^\n]*?\.\w+:\d+(?::\d+)? {2})/;
const EXCERPT = /\n( {2}\d+ \| .*\n +\| \s*\^)/;

/** The problems in an error's message, which `describeAt` has worded. One with no place is put at the top of `file`. */
export function problemsIn(text: string, node: string | null, file: string): Problem[] {
  return concealEnv(text)
    .split(BEFORE_PLACE)
    .map((part) => {
      const [, path = file, line = '1', column = '1', rest = part] = PLACE.exec(part) ?? [];
      const message = rest.replace(EXCERPT, '');
      const excerpt = EXCERPT.exec(rest)?.[1];
      return { node, file: path, line: Number(line), column: Number(column), message, excerpt };
    });
}

export function hasPlace(text: string): boolean {
  return PLACE.test(text);
}

export function describeProblem({ file, line, column, message, excerpt }: Problem): string {
  return `${file}:${line}:${column}  ${message}${excerpt === undefined ? '' : `\n${excerpt}`}`;
}

/** The message of an error that is about the project. One that would spoil every node, as a lost service does, is thrown. */
export function faultOf(error: unknown, signal: AbortSignal): string {
  signal.throwIfAborted();
  if (!(error instanceof FarehouseError) || error.transient) throw error;
  return error.message;
}
