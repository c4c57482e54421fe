import { isSignificant, tokenize } from './tokenize.js';

export interface Statement {
  /** From the first token to the last, without the `;` or the comments around it. */
  text: string;
  /** Offset of `text` in the script. */
  start: number;
  /** A `;` follows it. */
  terminated: boolean;
}

/** Splits a script at each `;` that is outside strings, quoted names and comments. */
export function splitStatements(script: string): Statement[] {
  const statements: Statement[] = [];
  let start = -1;
  let end = 0;
  const finish = (terminated: boolean): void => {
    if (start >= 0) statements.push({ text: script.slice(start, end), start, terminated });
    start = -1;
  };
  for (const token of tokenize(script)) {
    if (token.text === ';') finish(true);
    else if (isSignificant(token) || token.unterminated) {
      if (start < 0) start = token.start;
      end = token.start + token.text.length;
    }
  }
  finish(false);
  return statements;
}
