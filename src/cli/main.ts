import { CommanderError } from 'commander';
import { EXIT, FarehouseError, messageOf } from '../errors.js';
import { notice, printJson } from './context.js';
import { createProgram } from './program.js';

// `farehouse status | head` closes the pipe early, and that is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

const program = await createProgram(process.argv.slice(2));
try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = report(error);
}

function report(thrown: unknown): number {
  if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? 0 : EXIT.usage;
  // Node wraps a signal's reason when it aborts one of its own calls.
  const error = thrown instanceof Error && thrown.name === 'AbortError' ? (thrown.cause ?? thrown) : thrown;
  const { json, verbose } = program.opts<{ json?: boolean; verbose?: boolean }>();
  const known = error instanceof FarehouseError;
  notice(known ? error.message : `Unexpected error: ${messageOf(error)}`);
  const detail = known ? error.detail : error instanceof Error ? error.stack : undefined;
  if (detail !== undefined && (verbose || !known)) notice(detail);
  if (json) printJson({ ok: false, error: messageOf(error) });
  return known ? error.exitCode : EXIT.failure;
}
