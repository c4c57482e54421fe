import type { Command } from 'commander';
import type { Context } from './context.js';
import { interruptSignal } from './interrupt.js';

/**
 * Makes a commander action of a handler, which gets the context and then the positional arguments. It may return
 * an exit code. Handlers import what they need when they run, so that `--help` and quick commands start fast.
 */
export function action<Options = unknown, Args extends unknown[] = []>(
  handler: (context: Context<Options>, ...args: Args) => Promise<number | void>,
): (this: Command) => Promise<void> {
  return async function () {
    const context = { ...this.optsWithGlobals(), signal: interruptSignal() } as Context<Options>;
    const code = await handler(context, ...(this.processedArgs as Args));
    if (typeof code === 'number') process.exitCode = code;
  };
}

/** For a flag that may be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
