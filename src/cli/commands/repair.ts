import type { Command } from 'commander';
import { EXIT } from '../../errors.js';
import { action } from '../action.js';
import { print, printJson, withWarehouse } from '../context.js';

const OUTCOMES = {
  sound: 'The state is sound.',
  backup: 'The state was restored from its copy. Now run `farehouse run`.',
  empty: 'The state had no usable copy, and was started afresh. `farehouse run` rebuilds every table.',
};

export function register(program: Command): void {
  program
    .command('repair')
    .description('replace damaged or lost state, without deleting any data')
    .option('--release', 'let the next run delete the segments that an earlier repair preserved')
    .action(
      action<{ release?: boolean }>(async (context) => {
        const { repair } = await import('../../run/repair.js');
        const result = await withWarehouse(context, (warehouse) => repair(warehouse, context));
        const { state, preserved, released } = result;
        const refused = context.release && preserved.length > 0;
        if (context.json) printJson(result);
        else {
          [...result.manifests, OUTCOMES[state]].forEach(print);
          if (released.length > 0) print(`The next run deletes ${released.length} preserved segments.`);
          if (refused)
            print(
              'Nothing was released, since views still read preserved segments. Run `farehouse run` first.',
            );
          else if (preserved.length > 0) {
            print(
              `${preserved.length} segments that no version lists are preserved. \`farehouse repair --release\` lets them go.`,
            );
          }
        }
        return refused ? EXIT.failure : 0;
      }),
    );
}
