import type { Command } from 'commander';
import { action } from '../action.js';
import { print, printJson, projectOf, withWarehouse } from '../context.js';
import { formatRows, formatTime } from '../format.js';

export function register(program: Command): void {
  program
    .command('rollback')
    .description("publish a node's previous version again, until the node changes or is forced")
    .argument('<node>', 'the node, as db.name')
    .action(
      action<unknown, [string]>(async (context, name) => {
        const { rollback } = await import('../../run/rollback.js');
        const project = await projectOf(context);
        // A wrong name is refused before the lab is started.
        (await import('../../project/graph.js')).nodeNamed(project, name);
        const result = await withWarehouse(
          context,
          (warehouse) => rollback(warehouse, name, context.signal),
          project,
        );
        if (context.json) return printJson(result);
        print(
          `${result.name} is back at its version of ${formatTime(result.builtAt)} (${formatRows(result.rows)}).`,
        );
        if (result.rebuiltBecause !== undefined)
          print(`The next run builds it again, because ${result.rebuiltBecause}.`);
        if (result.stale.length > 0)
          print(`The next run brings these in line with it: ${result.stale.join(', ')}.`);
      }),
    );
}
