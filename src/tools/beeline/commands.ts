import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { FarehouseError } from '../../errors.js';
import type { CatalogRequest } from '../../clients/hive/session.js';
import type { LineSource } from './line-source.js';
import { destinationOf, openLink, readLogin } from './open-link.js';
import { Reported } from './output.js';
import { runSql } from './run-sql.js';
import { changeSetting } from './settings.js';
import type { Shell } from './shell.js';

interface Call {
  shell: Shell;
  /** The words after the command's name, without their quotes. */
  words: string[];
  /** The same as they were typed. */
  text: string;
  source: LineSource;
}

interface Command {
  /** Its arguments, the optional ones in brackets. */
  takes?: string;
  help: string;
  run(call: Call): Promise<unknown> | void;
}

const setter = (name: string, help: string, value?: string): Command => ({
  takes: value === undefined ? 'VALUE' : undefined,
  help,
  run: ({ shell, words }) => changeSetting(shell.settings, name, value ?? words[0] ?? ''),
});

export const COMMANDS: Readonly<Record<string, Command>> = {
  brief: setter('verbose', 'Show errors without their stacks', 'false'),
  close: {
    help: 'Close the current connection',
    run: ({ shell }) => shell.disconnect(shell.link ?? shell.current()),
  },
  closeall: { help: 'Close every connection', run: ({ shell }) => shell.disconnectAll() },
  columns: { takes: 'TABLE', help: "List a table's columns", run: (call) => list(call, 'columns') },
  connect: {
    takes: 'URL [USER] [PASSWORD]',
    help: 'Open a connection',
    run: async ({ shell, words: [url = '', user, password], source }) =>
      openLink(shell, await destinationOf({ url, user, password }, source)),
  },
  describe: {
    takes: 'TABLE',
    help: "List a table's columns",
    run: (call) => (call.text === 'tables' ? list({ ...call, words: [] }, 'tables') : list(call, 'columns')),
  },
  go: { takes: 'NUMBER', help: 'Switch to another open connection', run: go },
  help: { takes: '[COMMAND]', help: 'List the commands', run: help },
  history: {
    help: 'List what was typed',
    run: ({ shell }) =>
      printLines(
        shell,
        shell.history.map((line, index) => `${String(index + 1).padEnd(6)}: ${line}`),
      ),
  },
  list: {
    help: 'List the open connections',
    run: ({ shell }) =>
      printLines(
        shell,
        shell.links.map(
          ({ session, label }, index) =>
            ` #${index}`.padEnd(5) + (session.alive ? 'open' : 'closed').padEnd(9) + label,
        ),
      ),
  },
  nullemptystring: setter('nullEmptyString', 'Print NULL as nothing'),
  outputformat: setter('outputFormat', 'Choose how results are printed'),
  properties: {
    takes: 'FILE',
    help: 'Connect as a properties file says',
    run: async ({ shell, words: [path = ''], source }) =>
      openLink(shell, await destinationOf(await readLogin(path), source)),
  },
  quit: { help: 'Leave', run: ({ shell }) => void (shell.done = true) },
  reconnect: { help: 'Open the current connection again', run: reconnect },
  record: { takes: '[FILE]', help: 'Copy all output to a file, or stop doing so', run: record },
  run: {
    takes: 'FILE',
    help: 'Run a script',
    async run({ shell, words: [path = ''] }) {
      if (!(await shell.runFile(path))) throw new Reported();
    },
  },
  set: { takes: '[NAME] [VALUE]', help: 'Change an option, or list them', run: set },
  sh: { takes: 'COMMAND', help: 'Run a shell command', run: sh },
  sql: {
    takes: 'STATEMENT',
    help: 'Run a statement',
    run: ({ shell, text }) => runSql(shell, text.replace(/;$/, '')),
  },
  tables: { takes: '[PATTERN]', help: 'List tables', run: (call) => list(call, 'tables') },
  verbose: setter('verbose', 'Show errors with their stacks', 'true'),
};

const ALIASES: Readonly<Record<string, string>> = {
  exit: 'quit',
  done: 'quit',
  open: 'connect',
  '?': 'help',
};

/** Runs a line that began with `!`. Any prefix that fits one command names it. */
export async function runCommand(shell: Shell, line: string, source: LineSource): Promise<void> {
  const [, given = '', text = ''] = /^([^\s;]*)\s*(.*)$/s.exec(line) ?? [];
  const names = [...Object.keys(COMMANDS), ...Object.keys(ALIASES)].filter((name) => name.startsWith(given));
  const name = names.length === 1 ? names[0] : names.find((whole) => whole === given);
  const command = name === undefined ? undefined : COMMANDS[ALIASES[name] ?? name];
  if (!command) {
    const problem =
      names.length > 1 ? `Ambiguous command: [${names.sort().join(', ')}]` : `Unknown command: ${given}`;
    throw new FarehouseError(`${problem}. See !help.`);
  }
  const words = [...text.replace(/(?<=\S);$|^;$/, '').matchAll(/'([^']*)'(?!\S)|"([^"]*)"(?!\S)|\S+/g)].map(
    ([word, single, double]) => single ?? double ?? word,
  );
  const required = command.takes?.split(' ').filter((word) => !word.startsWith('[')) ?? [];
  if (words.length < required.length) throw new FarehouseError(`Usage: !${name} ${command.takes}`);
  await command.run({ shell, words, text, source });
}

function printLines(shell: Shell, lines: string[]): Promise<void> {
  return shell.output.result(lines.map((line) => `${line}\n`).join(''));
}

function help({ shell, words: [only] }: Call): Promise<void> {
  const shown = Object.entries(COMMANDS).filter(([name]) => only === undefined || name === only);
  return printLines(
    shell,
    shown.map(([name, { takes = '', help }]) => `!${name} ${takes}`.padEnd(32) + help),
  );
}

async function list({ shell, words: [pattern = '%'] }: Call, what: CatalogRequest['list']): Promise<void> {
  const { session, destination } = shell.current();
  const [table, given] = pattern.split('.').reverse();
  const database = given === undefined ? undefined : (destination.project?.database(given) ?? given);
  await shell.print(await session.catalog({ list: what, database, table }, { signal: shell.signal }));
}

function go({ shell, words: [number] }: Call): void {
  const link = shell.links[Number(number)];
  if (!link) throw new FarehouseError(`There is no connection ${number}. See !list.`);
  shell.link = link;
}

function reconnect({ shell }: Call): Promise<void> {
  const destination = shell.link?.destination ?? shell.lastDestination ?? shell.current().destination;
  return openLink(shell, destination, shell.link);
}

async function record({ shell: { output }, words: [path] }: Call): Promise<void> {
  if (path === undefined && !output.isRecording) throw new FarehouseError('Usage: !record FILE');
  output.record();
  if (path === undefined) return output.result('Recording stopped.\n');
  output.record(path);
  await output.result(
    `Saving all output to "${resolve(path)}". Enter "record" with no arguments to stop it.\n`,
  );
}

function set({ shell, words: [name, value] }: Call): Promise<void> {
  if (name !== undefined && value !== undefined) return changeSetting(shell.settings, name, value);
  if (name !== undefined) throw new FarehouseError('Usage: !set NAME VALUE');
  return printLines(
    shell,
    Object.entries(shell.settings).map(([key, now]) => `${key.toLowerCase().padEnd(22)}${now}`),
  );
}

async function sh({ shell: { signal }, text }: Call): Promise<void> {
  const child = spawn(text, { shell: true, stdio: ['ignore', 'inherit', 'inherit'], signal });
  const [code, killer] = (await once(child, 'exit')) as [number | null, string | null];
  if (code !== 0) throw new FarehouseError(`Command failed with exit code = ${code ?? killer}`);
}
