import { createInterface, type AsyncCompleter } from 'node:readline';
import { PassThrough } from 'node:stream';
import { FarehouseError } from '../../../errors.js';
import type { LineSource } from '../line-source.js';

export interface AskOptions {
  secret?: boolean;
  /** Oldest first. */
  history?: readonly string[];
  complete?: (before: string, line: string) => Promise<[matches: string[], word: string]>;
}

const CTRL_C = '\x03';

/** Ctrl-C was pressed. */
export class Interrupted extends FarehouseError {
  constructor() {
    super('Cancelled.', { exitCode: 130 });
  }
}

/**
 * The keyboard. It stays in raw mode, so Ctrl-C is a key and not a signal, and it holds back what is typed or
 * pasted ahead until a line is asked for: a password that follows `!connect` is then never echoed.
 */
export class Terminal implements LineSource {
  /** Called at a Ctrl-C while no line is being read. */
  onInterrupt: (() => void) | undefined;
  private readonly screen = process.stdout.isTTY ? process.stdout : process.stderr;
  private typed = '';
  private editor: PassThrough | undefined;
  private ended = false;

  constructor(private readonly signal: AbortSignal) {
    process.stdin.setRawMode(true).setEncoding('utf8').on('data', this.onKeys).on('end', this.onEnd).resume();
  }

  ask(prompt: string, { secret, history = [], complete }: AskOptions = {}): Promise<string | undefined> {
    if (this.ended) return Promise.resolve(undefined);
    const input = new PassThrough();
    const completer: AsyncCompleter = (before, done) =>
      void complete?.(before, lines.line).then((result) => done(null, result));
    const lines = createInterface({
      input,
      output: secret ? undefined : this.screen,
      terminal: true,
      prompt,
      history: history.toReversed(),
      historySize: history.length + 1,
      completer: complete && completer,
      signal: this.signal,
    });
    const answer = new Promise<string | undefined>((resolve, reject) => {
      let isEntered = false;
      const finish = (settle: () => void): void => {
        settle();
        lines.close();
      };
      lines.on('line', (line) => {
        isEntered = true;
        finish(() => resolve(line));
      });
      lines.on('SIGINT', () => finish(() => reject(new Interrupted())));
      lines.on('SIGTSTP', () => this.suspend(() => lines.prompt(true)));
      lines.on('close', () => {
        this.editor = undefined;
        if (secret || !isEntered) this.screen.write('\n');
        resolve(undefined);
      });
    });
    if (secret) this.screen.write(prompt);
    else lines.prompt();
    this.editor = input;
    this.feed();
    return answer;
  }

  close(): void {
    process.stdin.off('data', this.onKeys).off('end', this.onEnd).pause();
    if (!this.ended) process.stdin.setRawMode(false);
  }

  private readonly onKeys = (keys: string): void => {
    this.typed += keys.replaceAll('\r\n', '\r');
    if (!this.editor && keys.includes(CTRL_C)) {
      this.typed = '';
      this.onInterrupt?.();
    }
    this.feed();
  };

  private readonly onEnd = (): void => {
    this.ended = true;
    this.editor?.end();
  };

  /** Gives the editor what has been typed, up to the key that ends its line. */
  private feed(): void {
    const { editor, typed } = this;
    if (!editor || typed === '') return;
    const end = [...'\r\n', CTRL_C].map((key) => typed.indexOf(key) + 1).filter(Boolean);
    const length = Math.min(typed.length, ...end);
    this.typed = typed.slice(length);
    if (end.length > 0) this.editor = undefined;
    editor.write(typed.slice(0, length));
  }

  private suspend(onResume: () => void): void {
    process.stdin.setRawMode(false);
    // The process stops inside this call, and goes on from it after `fg`.
    process.kill(0, 'SIGTSTP');
    process.stdin.setRawMode(true);
    onResume();
  }
}
