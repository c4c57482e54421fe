import { closeSync, openSync, writeFileSync } from 'node:fs';
import { concealEnv } from '../../env.js';
import { stripVTControlCharacters } from 'node:util';
import { FarehouseError, messageOf } from '../../errors.js';
import { ConnectionError } from '../../clients/hive/errors.js';
import { StatementError } from '../../sql/statement-error.js';
import { ANSI } from './formats/format.js';
import type { Settings } from './settings.js';

/** A step failed, and the user has been told why. */
export class Reported extends Error {}

/** Results on stdout, notices and errors on stderr, and a copy of both in the file that `!record` names. */
export class Output {
  /** Nobody reads stdout any more, as after `| head`. */
  closed = false;
  private recording: number | undefined;

  constructor(
    private readonly settings: Settings,
    /** Ends a wait for a reader that takes nothing. */
    private readonly signal: AbortSignal,
  ) {}

  get isRecording(): boolean {
    return this.recording !== undefined;
  }

  /** Resolves once the text has left this process, so that a slow reader slows the fetching. */
  async result(text: string | Buffer): Promise<void> {
    this.copy(text);
    if (this.closed || text.length === 0) return;
    this.signal.throwIfAborted();
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>((resolve) => {
      const settle = (outcome?: Error | null): void => {
        this.signal.removeEventListener('abort', giveUp);
        resolve(outcome);
      };
      const giveUp = (): void => settle();
      this.signal.addEventListener('abort', giveUp);
      process.stdout.write(text, settle);
    });
    this.signal.throwIfAborted();
    if (!error) return;
    this.closed = true;
    if (error.code !== 'EPIPE') throw new FarehouseError(`Cannot write the result: ${error.message}`);
  }

  notice(text: string): void {
    if (!this.settings.silent && !this.closed) this.say(text);
  }

  warn(text: string): void {
    this.say(`Warning: ${text}`);
  }

  /** `place` shows where in the user's text it happened. */
  failure(error: unknown, place?: string): void {
    const line = concealEnv(describeFailure(error));
    this.say(this.settings.color ? ANSI.red + line + ANSI.normal : line);
    if (place !== undefined) this.say(place);
    const detail = error instanceof FarehouseError ? error.detail : (error as Error).stack;
    if (this.settings.verbose && detail !== undefined) this.say(concealEnv(detail));
  }

  /** Starts to record, or without a path stops. */
  record(path?: string): void {
    if (this.recording !== undefined) closeSync(this.recording);
    this.recording = undefined;
    if (path !== undefined) this.recording = openSync(path, 'w');
  }

  private say(line: string): void {
    this.copy(`${line}\n`);
    process.stderr.write(`${line}\n`);
  }

  private copy(text: string | Buffer): void {
    if (this.recording === undefined) return;
    writeFileSync(this.recording, this.settings.color ? stripVTControlCharacters(String(text)) : text);
  }
}

function describeFailure(error: unknown): string {
  if (error instanceof ConnectionError) return `Error: ${error.message} (state=08S01,code=0)`;
  if (!(error instanceof StatementError)) return messageOf(error);
  return `Error: ${error.message} (state=${error.sqlState ?? ''},code=${error.errorCode ?? 0})`;
}
