import { FarehouseError } from '../errors.js';

/** Aborts at the first SIGINT or SIGTERM, so that work is cancelled on the server. A second one exits at once. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController();
  let first = 0;
  for (const [name, exitCode] of [
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ] as const) {
    process.on(name, () => {
      // npm passes on the Ctrl-C that the terminal has already sent: that is not a second one.
      if (controller.signal.aborted && performance.now() - first > 500) process.exit(exitCode);
      first ||= performance.now();
      controller.abort(new FarehouseError(`Stopped by ${name}.`, { exitCode }));
    });
  }
  return controller.signal;
}
