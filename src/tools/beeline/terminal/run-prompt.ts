import { messageOf } from '../../../errors.js';
import { runStatements } from '../run-script.js';
import type { Shell } from '../shell.js';
import { StatementReader } from '../statement-reader.js';
import { Completer } from './completer.js';
import { historyEntry, loadHistory, saveToHistory } from './history.js';
import { Interrupted, Terminal } from './terminal.js';

/** Reads and runs statements until `!quit` or Ctrl-D. Ctrl-C drops the statement being typed, or cancels it. */
export async function runPrompt(shell: Shell): Promise<void> {
  const { signal } = shell;
  const terminal = new Terminal(signal);
  const completer = new Completer(shell);
  let reader = new StatementReader();
  let earlier = '';
  shell.input = terminal;
  shell.output.notice('End a statement with ";". Type !help for the commands, and !quit to leave.');
  withHistoryFile(shell, () => (shell.history = loadHistory(shell.settings)));
  try {
    while (!shell.done) {
      const cancel = new AbortController();
      terminal.onInterrupt = () => cancel.abort(new Interrupted());
      shell.signal = AbortSignal.any([signal, cancel.signal]);
      try {
        const line = await terminal.ask(reader.isPending ? continuation(shell.prompt) : shell.prompt, {
          history: shell.history,
          complete: (before, whole) => completer.complete(before, earlier + whole),
        });
        signal.throwIfAborted();
        if (line === undefined) return;
        remember(shell, line);
        const statements = reader.push(line);
        earlier = reader.isPending ? `${earlier}${line}\n` : '';
        if (statements.length > 0) completer.forget();
        await runStatements(shell, statements, terminal);
      } catch (error) {
        if (!(error instanceof Interrupted)) throw error;
        if (cancel.signal.aborted) shell.output.failure(error);
        [reader, earlier] = [new StatementReader(), ''];
      }
    }
  } finally {
    terminal.close();
  }
}

/** `. . . . .> `, as wide as the prompt. */
function continuation(prompt: string): string {
  return `${''.padEnd(prompt.length - 2, '. ')}> `;
}

function remember(shell: Shell, line: string): void {
  const entry = historyEntry(line);
  if (entry === undefined || entry === shell.history.at(-1)) return;
  shell.history.push(entry);
  withHistoryFile(shell, () => saveToHistory(shell.settings, entry));
}

/** A home that cannot be written to is no reason to refuse a prompt. */
function withHistoryFile({ output, settings }: Shell, use: () => void): void {
  try {
    use();
  } catch (error) {
    output.warn(`History is not saved: ${messageOf(error)}`);
    settings.maxHistoryRows = 0;
  }
}
