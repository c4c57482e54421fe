import { createInterface } from 'node:readline/promises';
import { FarehouseError } from '../errors.js';
import { notice } from './context.js';

/** Says what cannot be undone. On a terminal it also asks, and throws unless the answer is yes. */
export async function confirm(
  warning: string,
  { yes, signal }: { yes?: boolean; signal: AbortSignal },
): Promise<void> {
  notice(warning);
  if (yes || !process.stdin.isTTY || !process.stderr.isTTY) return;
  const terminal = createInterface({ input: process.stdin, output: process.stderr, terminal: false });
  const ended = new Promise<string>((resolve) => terminal.once('close', () => resolve('')));
  const answer = await Promise.race([terminal.question('Go on? [y/N] ', { signal }), ended]).finally(() =>
    terminal.close(),
  );
  if (!/^y(es)?$/i.test(answer.trim())) throw new FarehouseError('Nothing was dropped.');
}
