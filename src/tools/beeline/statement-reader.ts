import { isSignificant, tokenize, type Token } from '../../sql/tokenize.js';

export interface ReadStatement {
  /** HQL without its `;`, or a `!command`. */
  text: string;
  /** The line of the script on which it starts, from 1. */
  line: number;
}

/** These take paths, in which `/*` is a glob. */
const TAKES_PATHS = /^(?:set|add|list|dfs|source)\s/i;

/** Gathers lines into statements. It looks at each line once, however long the statement grows. */
export class StatementReader {
  private text = '';
  /** The length of `text` without the comments and white space at its end. */
  private end = 0;
  /** A string, name or comment that the last line left open. */
  private open = '';
  private lineNumber = 0;
  private startLine = 0;

  /** Whether a statement has begun and not ended. */
  get isPending(): boolean {
    return this.text !== '' || this.open !== '';
  }

  /** Takes the next line, and returns the statements that it completes. */
  push(line: string): ReadStatement[] {
    this.lineNumber++;
    const trimmed = line.trim();
    if (!this.isPending && /^(?:!|(?:\?|help);?$)/i.test(trimmed)) {
      return [{ text: trimmed.startsWith('!') ? trimmed : '!help', line: this.lineNumber }];
    }
    const isComment = this.open === '' && trimmed.startsWith('#');
    const input = `${this.open}${isComment ? '' : line}\n`;
    this.open = '';
    return this.scan(input);
  }

  /** What is left at the end of the input: the last `;` is optional. */
  finish(): ReadStatement[] {
    // The server says best what is wrong with an open string or comment.
    if (this.open !== '') this.append({ kind: 'string', text: this.open.trimEnd(), start: 0 });
    this.open = '';
    return this.take();
  }

  private scan(input: string): ReadStatement[] {
    const statements: ReadStatement[] = [];
    for (const token of tokenize(input)) {
      if (token.text.startsWith('/*') && /\S$/.test(this.text) && TAKES_PATHS.test(this.text)) {
        this.append({ ...token, kind: 'symbol', text: '/' });
        return [...statements, ...this.scan(input.slice(token.start + 1))];
      }
      if (token.unterminated) this.open = token.text;
      else if (token.text !== ';') this.append(token);
      else if (this.text.endsWith('\\')) this.text = `${this.text.slice(0, -1)};`;
      else statements.push(...this.take());
    }
    return this.text.startsWith('!') ? [...statements, ...this.finish()] : statements;
  }

  private append(token: Token): void {
    if (this.text === '') {
      if (!isSignificant(token)) return;
      this.startLine = this.lineNumber;
    }
    this.text += token.text;
    if (isSignificant(token)) this.end = this.text.length;
  }

  private take(): ReadStatement[] {
    const text = this.text.slice(0, this.end);
    [this.text, this.end] = ['', 0];
    return text === '' ? [] : [{ text, line: this.startLine }];
  }
}
