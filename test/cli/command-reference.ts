import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { format, resolveConfig } from 'prettier';
import { createProgram } from '../../src/cli/program.js';
import { packageFile } from '../../src/package-file.js';

export const PAGE = packageFile('docs/commands.md');
const MARK = '<!-- `npm run docs` writes what follows from the command line itself. -->';

/** The page as it should be: its opening as it is, then every command. */
export async function commandReference(): Promise<string> {
  const [opening] = readFileSync(PAGE, 'utf8').split(MARK);
  const program = await createProgram();
  const sections = program.commands.flatMap((command) => describe(command, []));
  const page = [opening + MARK, '## Global flags', table(program), ...sections].join('\n\n');
  return format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE });
}

function describe(command: Command, parents: string[]): string[] {
  const path = [...parents, command.name()];
  const usage = command.usage().replace('[options]', '').trim();
  return [
    `${'#'.repeat(path.length + 1)} ${path.join(' ')}`,
    `\`${['farehouse', ...path, usage].join(' ').trim()}\`: ${escape(command.description())}.`,
    table(command),
    ...command.commands.flatMap((child) => describe(child, path)),
  ];
}

function table(command: Command): string {
  const help = command.createHelp();
  const rows = [
    ...command.registeredArguments.map((argument) => [argument.name(), help.argumentDescription(argument)]),
    ...command.options
      .filter(({ hidden }) => !hidden)
      .map((option) => [option.flags, help.optionDescription(option)]),
  ].filter(([, meaning]) => meaning);
  const lines = rows.map(([name, meaning]) => `| \`${name.replaceAll('|', '\\|')}\` | ${escape(meaning)} |`);
  return rows.length === 0 ? '' : ['| Argument | Meaning |', '| - | - |', ...lines].join('\n');
}

function escape(text: string): string {
  return text.replace(/`[^`]*`|[|*<]/g, (found) => (found.length === 1 ? `\\${found}` : found));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(PAGE, await commandReference());
