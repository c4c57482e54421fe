import { InvalidArgumentError, Option, type Command } from 'commander';
import { EXIT } from '../../errors.js';
import type { RunResult } from '../../run/result.js';
import { action, collect } from '../action.js';
import { print, printJson, projectOf, withWarehouse, type Context } from '../context.js';
import { formatTable } from '../format.js';
import { createRunDisplay, printRunSummary } from '../run-display.js';

interface Options {
  exclude?: string[];
  force?: boolean;
  dryRun?: boolean;
  threads?: number;
  from?: string;
  to?: string;
  defer?: boolean;
  watch?: boolean;
}

export function register(program: Command): void {
  program
    .command('run')
    .description('apply pending migrations, land what arrived, and build what is stale')
    .argument('[selector...]', 'db.name, db.*, +node, node+, tag:x or kind:ml (default: every node)')
    .option('--exclude <selector...>', 'leave these nodes out')
    .option('--force', 'build the selected nodes even if they are up to date')
    .option(
      '--from <period>',
      'of partitioned nodes, work on the periods from this one on, such as 2024-01-31',
    )
    .option('--to <period>', 'and up to this one')
    .option('--defer', 'in a namespace, build only what differs from production, and read the rest there')
    .addOption(new Option('--watch', 'after each edit, check and build what it affects').conflicts('force'))
    .option('--dry-run', 'say what would be built and why, and change nothing')
    .option('--var <name=value>', 'set a variable; repeat for more', collect)
    .option(
      '--threads <n>',
      'how many nodes run SQL at once (default: `threads` in farehouse.yaml, or 4)',
      parseThreads,
    )
    .action(action(run));
}

async function run(context: Context<Options>, select: string[]): Promise<number | void> {
  if (context.defer) (await import('../../run/defer/deferral.js')).requireNamespace(context.namespace);
  if (!context.watch) return runOnce(context, select);
  const { watchProject } = await import('../watch-project.js');
  return watchProject(context, select, () => runOnce(context, select));
}

async function runOnce(context: Context<Options>, select: string[]): Promise<number> {
  const [project, { runProject }, { selectNodes }, { checkRange }] = await Promise.all([
    projectOf(context),
    import('../../run/run-project.js'),
    import('../../project/select-nodes.js'),
    import('../../run/partitions/published-partitions.js'),
  ]);
  // A wrong selector or period is refused before the lab is started.
  checkRange(context, selectNodes(project, select, context.exclude));
  const { exclude, force, dryRun, threads, from, to, defer, signal } = context;
  const command = commandLine(context, select);
  const display = await createRunDisplay(context);
  const options = { select, exclude, force, dryRun, threads, from, to, defer, signal, command };
  const result = await withWarehouse(
    context,
    (warehouse) => runProject(warehouse, { ...options, onEvent: display.onEvent }),
    project,
  ).finally(() => display.close());
  if (context.json) printJson(result);
  else if (dryRun) printPlan(result);
  else printRunSummary(result);
  return result.ok ? 0 : EXIT.failure;
}

/** As `history` shows it. */
function commandLine({ exclude, from, to, force, defer }: Options, select: readonly string[]): string {
  return [
    'run',
    ...select,
    ...(exclude ? ['--exclude', ...exclude] : []),
    ...(from === undefined ? [] : ['--from', from]),
    ...(to === undefined ? [] : ['--to', to]),
    ...(force ? ['--force'] : []),
    ...(defer ? ['--defer'] : []),
  ].join(' ');
}

function parseThreads(text: string): number {
  if (!/^[1-9]\d?$/.test(text)) throw new InvalidArgumentError('Expected a whole number from 1 to 99.');
  return Number(text);
}

function printPlan({ migrations, nodes }: RunResult): void {
  const stale = nodes.filter(({ status }) => status === 'built');
  const audited = nodes.filter(({ status, reason }) => status === 'unchanged' && reason !== undefined);
  const refused = nodes.filter(({ status }) => status === 'failed');
  const lines = formatTable([
    ...migrations.map((file) => ['would apply', file, '']),
    ...stale.map(({ name, message }) => [
      'would build',
      name,
      message?.replace('would be built: ', '') ?? '',
    ]),
    ...audited.map(({ name, reason = '' }) => ['would audit', name, reason]),
    ...refused.map(({ name, message }) => ['would fail', name, message?.replace('would fail: ', '') ?? '']),
  ]);
  print([...lines, `${stale.length} of ${nodes.length} nodes would be built.`].join('\n'));
}
