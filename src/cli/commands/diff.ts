import type { Command } from 'commander';
import type { NodeDiff } from '../../run/diff/diff-node.js';
import { counted, formatCount } from '../../wording.js';
import { action, collect } from '../action.js';
import { print, printJson, projectOf, withWarehouse, type Context } from '../context.js';

export function register(program: Command): void {
  program
    .command('diff')
    .description("compare a node's rows with production's, or outside a namespace with its previous version")
    .argument('<node>', 'db.name')
    .option(
      '--key <columns>',
      'the columns that identify a row, as a,b (default: those of its `unique` audit)',
    )
    .option('--var <name=value>', 'set a variable; repeat for more', collect)
    .action(action(diff));
}

async function diff(context: Context<{ key?: string }>, name: string): Promise<void> {
  const [project, { nodeNamed }, { diffNode }] = await Promise.all([
    projectOf(context),
    import('../../project/graph.js'),
    import('../../run/diff/diff-node.js'),
  ]);
  // A wrong name is refused before the lab is started.
  nodeNamed(project, name);
  const options = { key: context.key?.split(',').map((column) => column.trim()), signal: context.signal };
  const result = await withWarehouse(context, (warehouse) => diffNode(warehouse, name, options), project);
  if (context.json) printJson(result);
  else print([...summarize(result), ...listExamples(result)].join('\n'));
}

function summarize({ table, against, added, removed, changed, columns, key, periods }: NodeDiff): string[] {
  const counts = `${counted(added, 'row')} added, ${formatCount(removed)} removed, ${formatCount(changed)} changed`;
  const changes = Object.entries(columns.changed).map(([name, rows]) => `${name} (${counted(rows, 'row')})`);
  const hasNoKey = key.length === 0 && added > 0 && removed > 0;
  const details = {
    Key: hasNoKey
      ? 'none, so a changed row is one removed and one added. Give one with --key.'
      : key.join(', '),
    'Periods compared': periods && (periods.compared || 'none, since the two have none in common'),
    [`Periods only in ${against}`]: periods?.onlyBefore,
    'New periods': periods?.onlyAfter,
    'Columns added': columns.added.join(', '),
    'Columns removed': columns.removed.join(', '),
    'Columns with another type': columns.retyped.join(', '),
    'Values changed in': changes.join(', '),
  };
  const lines = Object.entries(details).flatMap(([label, text]) => (text ? `${label}: ${text}` : []));
  return [`${table}, against ${against}: ${counts}.`, ...lines];
}

function listExamples({ examples }: NodeDiff): string[] {
  const lines = [
    ...examples.added.map((row) => `added    ${JSON.stringify(row)}`),
    ...examples.removed.map((row) => `removed  ${JSON.stringify(row)}`),
    ...examples.changed.flatMap(({ before, after }) => [
      `changed  ${JSON.stringify(before)}`,
      `     to  ${JSON.stringify(after)}`,
    ]),
  ];
  return lines.length > 0 ? ['', 'For example:', ...lines] : [];
}
