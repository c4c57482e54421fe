import type { Command } from 'commander';
import { action } from '../action.js';
import { notice, print, printJson, projectOf, withWarehouse } from '../context.js';

export function register(program: Command): void {
  program
    .command('unload')
    .description('take loaded files back, for the next run to take their rows out')
    .argument('<source>', 'a source, as db.name')
    .argument('<files...>', 'paths or URLs as they were loaded, or their last parts')
    .action(
      action<unknown, [string, string[]]>(async (context, name, paths) => {
        const { sourceNamed } = await import('../../nodes/source/source-kind.js');
        const { unloadFiles } = await import('../../nodes/source/landing/unload-files.js');
        const project = await projectOf(context);
        sourceNamed(project, name);
        const options = { signal: context.signal, onWait: notice };
        const result = await withWarehouse(
          context,
          (warehouse) => unloadFiles(warehouse, name, paths, options),
          project,
        );
        if (context.json) return printJson(result);
        for (const { file, message } of result.files) print(`${file} is unloaded. ${message ?? ''}`.trim());
        print('`farehouse run` brings the tables in line.');
      }),
    );
}
