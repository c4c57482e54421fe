import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { readProc } from '../src/proc.js';

export interface Command {
  args: readonly string[];
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  /** A file for its stdout. */
  output?: string;
}

export interface Measure {
  seconds: number;
  /** The peak resident memory of the command's own process. Zero where there is no /proc. */
  peakMb: number;
  stdout: string;
}

/** Runs commands one after another, each as a cold process. Any failure ends the benchmark. */
export async function measure(...commands: Command[]): Promise<Measure> {
  const total = { seconds: 0, peakMb: 0, stdout: '' };
  for (const command of commands) {
    const { seconds, peakMb, stdout } = await measureOne(command);
    Object.assign(total, {
      seconds: total.seconds + seconds,
      peakMb: Math.max(total.peakMb, peakMb),
      stdout,
    });
  }
  return total;
}

/** Times work in this process, where the start of a command would hide the difference that is sought. */
export async function measureHere(work: () => Promise<unknown>): Promise<Measure> {
  const started = performance.now();
  await work();
  return { seconds: (performance.now() - started) / 1000, peakMb: 0, stdout: '' };
}

async function measureOne({ args: [program = '', ...args], cwd, env, output }: Command): Promise<Measure> {
  const file = output === undefined ? undefined : openSync(output, 'w');
  const started = performance.now();
  const child = spawn(program, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['ignore', file ?? 'pipe', 'pipe'],
  });
  let stdout = '';
  let stderr = '';
  let peakMb = 0;
  child.stdout?.on('data', (chunk) => (stdout += String(chunk)));
  child.stderr?.on('data', (chunk) => (stderr += String(chunk)));
  const watch = setInterval(() => (peakMb = Math.max(peakMb, highWaterMb(child.pid))), 50);
  try {
    const [code] = (await once(child, 'close')) as [number | null];
    if (code !== 0)
      throw new Error(`${program} ${args.join(' ')} exited with ${code}:\n${stdout}\n${stderr}`);
    return { seconds: (performance.now() - started) / 1000, peakMb, stdout };
  } finally {
    clearInterval(watch);
    if (file !== undefined) closeSync(file);
  }
}

function highWaterMb(pid: number | undefined): number {
  const kilobytes = readProc(`${pid}/status`)?.match(/VmHWM:\s*(\d+)/)?.[1] ?? 0;
  return (Number(kilobytes) * 1024) / 1e6;
}
