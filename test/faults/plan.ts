import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';

/** `npm run test:faults` runs every point. `npm test` runs a few of each kind. */
export const WHOLE = process.env.FAREHOUSE_FAULTS === 'all';
export const SEED = Number(process.env.FAREHOUSE_FAULT_SEED ?? 1);

/** For the cases that only the whole suite runs. */
export const whole = WHOLE ? it : () => undefined;

/** Numbers from 0 to 1. Each name has its own sequence, so a test draws the same ones when run alone. */
export function seeded(name: string): () => number {
  let count = 0;
  return () => createHash('sha256').update(`${SEED} ${name} ${count++}`).digest().readUInt32BE() / 2 ** 32;
}

/** Prints a measurement for docs/operations.md. */
export function figure(text: string): void {
  console.log(`      ${text}`);
}

export async function until(what: string, holds: () => unknown, limitMs = 240_000): Promise<void> {
  const deadline = performance.now() + limitMs;
  while (!(await holds())) {
    if (performance.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
    await sleep(50);
  }
}
