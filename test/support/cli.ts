import { spawn, type ChildProcess } from 'node:child_process';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { packageFile } from '../../src/package-file.js';

// Tests have a lab of their own, on ports of its own, so they never touch a user's warehouse.
process.env.FAREHOUSE_HOME = process.env.FAREHOUSE_TEST_HOME ?? join(homedir(), '.cache', 'farehouse-test');
process.env.FAREHOUSE_PORT_BASE = process.env.FAREHOUSE_TEST_PORT_BASE ?? '21400';
delete process.env.FAREHOUSE_PROFILE;

export interface Finished {
  code: number | null;
  stdout: string;
  stderr: string;
}

export interface SpawnOptions {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  input?: string;
}

export interface Running {
  child: ChildProcess;
  /** What it has printed so far. */
  output: { stdout: string; stderr: string };
  done: Promise<Finished>;
}

export function start(command: string, args: string[], { cwd, env, input }: SpawnOptions = {}): Running {
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  child.stdin.on('error', () => undefined).end(input);
  const done = new Promise<Finished>((resolve, reject) => {
    child.on('error', reject).on('close', (code) => resolve({ code, ...output }));
  });
  return { child, output, done };
}

/** Starts the built command line. */
export function startFarehouse(args: string[], options?: SpawnOptions): Running {
  return start(process.execPath, [packageFile('dist/src/cli/main.js'), ...args], options);
}

export function farehouse(args: string[], options?: SpawnOptions): Promise<Finished> {
  return startFarehouse(args, options).done;
}
