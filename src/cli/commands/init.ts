import { relative, resolve } from 'node:path';
import type { Command } from 'commander';
import { packageFile } from '../../package-file.js';
import { action } from '../action.js';
import { print, printJson, type Context } from '../context.js';

export function register(program: Command): void {
  program
    .command('init')
    .description('write the flight warehouse, or a minimal project')
    .argument('[dir]', 'where to write it (default: this folder)')
    .option('--empty', 'a project with no tables, for your own data')
    .action(action(init));
}

async function init({ empty, project, json }: Context<{ empty?: boolean }>, given?: string): Promise<void> {
  const { createProject } = await import('../../project/create-project.js');
  const { withSchemas } = await import('../../tools/schemas/editor-schemas.js');
  const dir = resolve(given ?? project ?? '.');
  const files = createProject(dir, { empty, complete: withSchemas });
  if (json) return printJson({ dir, files });
  print(`Wrote ${empty ? 'an empty project' : `the flight warehouse (${files.length} files)`} to ${dir}.`);
  const there = relative('.', dir) === '' ? 'Next' : 'Next, in that folder';
  print(
    empty
      ? `${there}: describe a CSV file in hql/<database>/<table>.source.yaml. See ${packageFile('docs', 'tutorial.md')}.`
      : `${there}: \`farehouse demo\` runs it on synthetic files. For real ones, see ${packageFile('docs', 'flights.md')}.`,
  );
}
