import { FarehouseError } from '../errors.js';
import { findProjectDir } from '../project/project-files.js';
import { watchFiles } from '../project/watch-files.js';
import { checkFiles, printCheck } from './check-files.js';
import { notice, printJson, type Context } from './context.js';

/** Checks and runs now, and again after each edit, until the command is stopped. Nothing is built while the check fails. */
export async function watchProject(
  context: Context<{ exclude?: string[] }>,
  select: readonly string[],
  run: () => Promise<unknown>,
): Promise<void> {
  let wasSound = false;
  for await (const edited of watchFiles(findProjectDir(context.project), context.signal)) {
    if (edited.length > 0) notice(`\n${edited.join(', ')} changed.`);
    try {
      const result = await checkFiles(context, select, wasSound ? edited : undefined);
      wasSound = result.ok;
      if (result.ok) await run();
      else if (context.json) printJson(result);
      else printCheck(result);
    } catch (error) {
      context.signal.throwIfAborted();
      if (!(error instanceof FarehouseError)) throw error;
      wasSound = false;
      notice(error.message);
    }
    notice('Watching for edits. Ctrl-C stops.');
  }
}
