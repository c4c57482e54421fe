import { relative, resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { packageFile } from '../../package-file.js';
import type { Example } from '../../project/create-project.js';
import { action } from '../action.js';
import { print, printJson, type Context } from '../context.js';

interface Options {
  empty?: boolean;
  example: Example;
}

/** What to call each project, what to do with it next, and its page in the manual. */
const INTRODUCTIONS: Record<Example | 'empty', { title: string; next: string; page: string }> = {
  flights: {
    title: 'the flight warehouse',
    next: '`farehouse demo` runs it on synthetic files. For real ones, see',
    page: 'flights.md',
  },
  weblogs: {
    title: 'the web log example',
    next: '`farehouse lab up`, `node put-logs.mjs 2024-02-25 2024-03-03` and `farehouse run`. See',
    page: 'weblogs.md',
  },
  empty: {
    title: 'an empty project',
    next: 'describe a CSV file in hql/<database>/<table>.source.yaml. See',
    page: 'tutorial.md',
  },
};

export function register(program: Command): void {
  const example = new Option('--example <name>', 'the flight warehouse, or daily tables over JSON logs')
    .choices(['flights', 'weblogs'] satisfies Example[])
    .default('flights')
    .conflicts('empty');
  program
    .command('init')
    .description('write an example project, or an empty one')
    .argument('[dir]', 'where to write it (default: this folder)')
    .addOption(example)
    .option('--empty', 'a project with no tables, for your own data')
    .action(action(init));
}

async function init({ empty, example, project, json }: Context<Options>, given?: string): Promise<void> {
  const { createProject } = await import('../../project/create-project.js');
  const { withSchemas } = await import('../editor-schemas.js');
  const dir = resolve(given ?? project ?? '.');
  const files = createProject(dir, { empty, example, complete: withSchemas });
  if (json) return printJson({ dir, files });
  const { title, next, page } = INTRODUCTIONS[empty ? 'empty' : example];
  print(`Wrote ${empty ? title : `${title} (${files.length} files)`} to ${dir}.`);
  const there = relative('.', dir) === '' ? 'Next' : 'Next, in that folder';
  print(`${there}: ${next} ${packageFile('docs', page)}.`);
}
