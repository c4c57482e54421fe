import type { Command } from 'commander';
import { EXIT } from '../../errors.js';
import { action, collect } from '../action.js';
import { printJson } from '../context.js';

export function register(program: Command): void {
  program
    .command('check')
    .description('have Spark analyse the project without reading or changing any data')
    .argument('[selector...]', 'as for run (default: every node)')
    .option('--exclude <selector...>', 'leave these nodes out')
    .option('--var <name=value>', 'set a variable; repeat for more', collect)
    .action(
      action<{ exclude?: string[] }, [string[]]>(async (context, select) => {
        const { checkFiles, printCheck } = await import('../check-files.js');
        const result = await checkFiles(context, select);
        if (context.json) printJson(result);
        else printCheck(result);
        return result.ok ? 0 : EXIT.failure;
      }),
    );
}
