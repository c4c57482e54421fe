import { FarehouseError } from '../../errors.js';
import { linesOf, readText, type LineSource } from './line-source.js';
import { Reported } from './output.js';
import { runSql } from './run-sql.js';
import type { Shell } from './shell.js';
import { StatementReader, type ReadStatement } from './statement-reader.js';

const MAX_DEPTH = 32;

/** Runs every line, and says whether all succeeded. It stops at a failure unless `force` is on, or `carryOn`. */
export async function runLines(shell: Shell, source: LineSource, { carryOn = false } = {}): Promise<boolean> {
  const reader = new StatementReader();
  let ok = true;
  for (let ended = false; !ended && !shell.done;) {
    const line = await source.ask('');
    shell.signal.throwIfAborted();
    ended = line === undefined;
    if (await runStatements(shell, line === undefined ? reader.finish() : reader.push(line), source))
      continue;
    ok = false;
    if (!carryOn && !shell.settings.force) break;
  }
  return ok;
}

export async function runFile(shell: Shell, path: string): Promise<boolean> {
  return attempt(shell, async () => {
    if (shell.depth >= MAX_DEPTH) throw new FarehouseError(`${path} runs itself without end.`);
    const source = linesOf(await readText(path), path);
    shell.depth++;
    if (!(await runLines(shell, source).finally(() => shell.depth--))) throw new Reported();
  });
}

/** Runs the statements that one line completed. As in beeline, a failure drops the rest of that line. */
export async function runStatements(
  shell: Shell,
  statements: ReadStatement[],
  source: LineSource,
): Promise<boolean> {
  let ok = true;
  for (const statement of statements) {
    if (shell.done || (!ok && !shell.settings.force)) break;
    if (!(await attempt(shell, () => runStatement(shell, statement, source)))) ok = false;
  }
  return ok;
}

/** Reports a step's failure and says whether it succeeded. Only an abort is thrown. */
export async function attempt(shell: Shell, step: () => Promise<void>): Promise<boolean> {
  try {
    await step();
    return true;
  } catch (error) {
    shell.signal.throwIfAborted();
    if (!(error instanceof Reported)) shell.output.failure(error);
    return false;
  }
}

async function runStatement(shell: Shell, { text, line }: ReadStatement, source: LineSource): Promise<void> {
  const [, path] = /^source\s+(.+)/is.exec(text) ?? [];
  if (path !== undefined) {
    if (!(await runFile(shell, path))) throw new Reported();
  } else if (text.startsWith('!')) {
    const { runCommand } = await import('./commands.js');
    await runCommand(shell, text.slice(1), source.name === undefined ? shell.input : source);
  } else await runSql(shell, text, source.name === undefined ? undefined : { file: source.name, line });
}
