import type { Command } from 'commander';
import { EXIT } from '../../errors.js';
import type { Rollback } from '../../run/rollback.js';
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
        const { requireOwnVersions, rollback } = await import('../../run/rollback.js');
        const project = await projectOf(context);
        // A wrong name is refused before the lab is started.
        requireOwnVersions((await import('../../project/graph.js')).nodeNamed(project, name), project);
        const result = await withWarehouse(
          context,
          (warehouse) => rollback(warehouse, name, context.signal),
          project,
        );
        if (context.json) printJson(result);
        else describe(result).forEach(print);
        return result.exports.some(({ status }) => status === 'failed') ? EXIT.failure : 0;
      }),
    );
}

function describe({ name, builtAt, rows, exports, rebuiltBecause, stale }: Rollback): string[] {
  const lines = [`${name} is back at its version of ${formatTime(builtAt)} (${formatRows(rows)}).`];
  for (const { name: follower, status, message } of exports) {
    if (status === 'built') lines.push(`${follower} follows it: ${message}.`);
    if (status === 'failed') lines.push(`${follower} could not follow it: ${message}`);
  }
  if (rebuiltBecause !== undefined) lines.push(`The next run builds it again, because ${rebuiltBecause}.`);
  if (stale.length > 0) lines.push(`The next run brings these in line with it: ${stale.join(', ')}.`);
  return lines;
}
