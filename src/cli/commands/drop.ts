import type { Command } from 'commander';
import { UsageError } from '../../errors.js';
import { action } from '../action.js';
import { confirm } from '../confirm.js';
import { print, printJson, withWarehouse } from '../context.js';

export function register(program: Command): void {
  program
    .command('drop')
    .description('delete a node that has left the project, or with --all a whole namespace')
    .argument('[node]', 'the node, as db.name')
    .option('--all', "delete the namespace's tables, landed files, models and history; needs --namespace")
    .option('--yes', "do not ask before deleting a source's loaded files")
    .action(
      action<{ all?: boolean; yes?: boolean }, [string | undefined]>(async (context, name) => {
        const { all = false, namespace, signal, json } = context;
        if (all === (name !== undefined)) throw new UsageError('Name one node, or pass --all.');
        if (name !== undefined) {
          const { dropNode } = await import('../../run/drop-node.js');
          const ask = (what: string): Promise<void> =>
            confirm(`Dropping ${name} deletes ${what}. That cannot be undone.`, context);
          const dropped = await withWarehouse(context, (warehouse) =>
            dropNode(warehouse, name.toLowerCase(), { signal, confirm: ask }),
          );
          return json ? printJson({ dropped }) : print(`Dropped ${name}.`);
        }
        if (namespace === undefined)
          throw new UsageError('Only a namespace can be dropped whole. Pass --namespace NAME.');
        const { dropNamespace } = await import('../../run/drop-namespace.js');
        const kept = await withWarehouse(context, (warehouse) => dropNamespace(warehouse, signal));
        if (json) return printJson({ kept });
        print(`Dropped the namespace ${namespace}.`);
        if (kept.length > 0)
          print(`These stay, since it is not known to have made them: ${kept.join(', ')}.`);
      }),
    );
}
