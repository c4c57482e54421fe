import { FarehouseError } from '../errors.js';
import { beeline } from './commands/beeline.js';
import { notice } from './context.js';
import { interruptSignal } from './interrupt.js';

// The runner hears of a failed write from the write itself, and a notice that nobody reads is no loss.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

try {
  process.exitCode = await beeline({ signal: interruptSignal() }, process.argv.slice(2));
} catch (error) {
  if (!(error instanceof FarehouseError)) throw error;
  notice(error.message);
  process.exitCode = error.exitCode;
}
