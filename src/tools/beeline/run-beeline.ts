import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { EXIT, FarehouseError, messageOf, UsageError } from '../../errors.js';
import type { Arguments } from './arguments.js';
import { parseProperties } from './java/properties.js';
import { linesOf, pipedLines, readText, type LineSource } from './line-source.js';
import type { Destination } from './link.js';
import { destinationOf, openLink, readLogin } from './open-link.js';
import { attempt, runFile, runLines } from './run-script.js';
import { changeSetting, defaultSettings } from './settings.js';
import { Shell } from './shell.js';

/** Beeline's exit code for a script that failed. */
const EXIT_SCRIPT = 2;

/** Whether the arguments say where to connect. If not, the caller supplies the project's connection. */
export function namesServer({ url, propertyFile, reconnect }: Arguments): boolean {
  return url !== undefined || propertyFile !== undefined || reconnect;
}

/** Does what beeline would with these arguments, and returns the exit code. */
export async function runBeeline(
  args: Arguments,
  signal: AbortSignal,
  project?: Destination,
): Promise<number> {
  const finished = new AbortController();
  const input = standardInput(AbortSignal.any([signal, finished.signal]));
  const shell: Shell = new Shell(defaultSettings(), args, signal, input, (path) => runFile(shell, path));
  const saved = savedOptions();
  for (const [name, value] of [...saved, ...args.settings]) {
    await changeSetting(shell.settings, name, value).catch((error) =>
      shell.output.warn(`${messageOf(error)} It is ignored.`),
    );
  }
  if (args.strays > 0) shell.output.warn('Arguments that follow no option are ignored. See --help.');
  if (args.queries.length > 0 && args.file !== undefined) {
    throw new FarehouseError("The '-e' and '-f' options cannot be specified simultaneously");
  }
  try {
    const connected = await attempt(shell, async () => {
      const destination = await firstDestination(shell, project, saved.get('lastconnectedurl'));
      if (destination) await openLink(shell, destination);
    });
    return await runInput(shell, connected);
  } finally {
    await shell.disconnectAll();
    shell.output.record();
    finished.abort();
  }
}

async function runInput(shell: Shell, connected: boolean): Promise<number> {
  const { queries, file } = shell.args;
  if (queries.length > 0) {
    if (!connected) return EXIT.failure;
    let failures = 0;
    for (const query of queries) if (!(await runLines(shell, linesOf(query)))) failures++;
    // Beeline exits with their count. The shell keeps the higher codes for itself.
    return Math.min(failures, 125);
  }
  if (file === undefined && process.stdin.isTTY) {
    await (await import('./terminal/run-prompt.js')).runPrompt(shell);
    return 0;
  }
  const ok =
    connected &&
    (await (file === undefined ? runLines(shell, shell.input, { carryOn: true }) : runFile(shell, file)));
  return ok ? 0 : EXIT_SCRIPT;
}

async function firstDestination(
  { args, input }: Shell,
  project: Destination | undefined,
  lastUrl: string | undefined,
): Promise<Destination | undefined> {
  const password =
    args.passwordFile === undefined ? args.password : (await readText(args.passwordFile)).trim();
  if (args.url === undefined && args.propertyFile !== undefined) {
    const login = await readLogin(args.propertyFile);
    return destinationOf(
      { url: login.url, user: args.user ?? login.user, password: password ?? login.password },
      input,
    );
  }
  const url = args.url ?? project?.options.url ?? (args.reconnect ? lastUrl : undefined);
  if (url === undefined && args.reconnect)
    throw new UsageError('-r found no URL that beeline has saved. Use -u.');
  if (url === undefined) return undefined;
  const user = args.user ?? project?.options.user ?? '';
  const fallback = args.askPassword ? undefined : (project?.options.password ?? '');
  const { options } = await destinationOf({ url, user, password: password ?? fallback }, input);
  return { ...project, options: { ...project?.options, ...options } };
}

/** What beeline's `!save` has stored, but for the settings that describe its own process. */
function savedOptions(): Map<string, string> {
  const path = join(homedir(), '.beeline', 'beeline.properties');
  const properties = existsSync(path) ? [...parseProperties(readFileSync(path, 'latin1'))] : [];
  return new Map(
    properties
      .filter(([key]) => /^beeline\.(?!historyfile|system\.)/i.test(key))
      .map(([key, value]) => [key.slice('beeline.'.length), value]),
  );
}

/** Opens standard input only if something is asked of it. */
function standardInput(signal: AbortSignal): LineSource {
  const piped = pipedLines(signal);
  return {
    async ask(question, options) {
      if (!process.stdin.isTTY) return piped.ask(question);
      const terminal = new (await import('./terminal/terminal.js')).Terminal(signal);
      return terminal.ask(question, options).finally(() => terminal.close());
    },
  };
}
