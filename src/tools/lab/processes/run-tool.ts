import { spawn } from 'node:child_process';
import { stripVTControlCharacters } from 'node:util';

/** A JVM catches the signal, and exits with this. */
const JVM_ON_SIGTERM = 143;

export interface ToolOptions {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  signal?: AbortSignal;
  /** Its standard input, which other users cannot see as they can its arguments. */
  input?: string;
}

export interface ToolResult {
  ok: boolean;
  /** Somebody ended it with SIGTERM. */
  wasTerminated: boolean;
  /** The end of stdout and stderr together, or why the program could not be run. */
  output: string;
}

/** Runs a program to its end. Throws only when `signal` aborts, and then after the program has gone. */
export async function runTool(
  command: string,
  args: readonly string[],
  options: ToolOptions = {},
): Promise<ToolResult> {
  options.signal?.throwIfAborted();
  const child = spawn(command, args, options);
  child.stdin.on('error', () => undefined).end(options.input);
  let output = '';
  const keep = (text: string): void => void (output = (output + text).slice(-65536));
  child.stdout.setEncoding('utf8').on('data', keep);
  child.stderr.setEncoding('utf8').on('data', keep);
  child.on('error', (error) => keep(error.message));
  const code = await new Promise((resolve) => child.on('close', resolve));
  options.signal?.throwIfAborted();
  const wasTerminated = child.signalCode === 'SIGTERM' || code === JVM_ON_SIGTERM;
  return { ok: code === 0, wasTerminated, output: stripVTControlCharacters(output).trim() };
}

export function lastLines(text: string, count: number): string {
  return text.trimEnd().split('\n').slice(-count).join('\n');
}
