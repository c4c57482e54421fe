import type { Command } from 'commander';
import { EXIT, UsageError } from '../../errors.js';
import type { Host } from '../../tools/schedule/host.js';
import type { Schedule } from '../../tools/schedule/load-schedules.js';
import type { Served } from '../../tools/schedule/serve-slot.js';
import { action, collect } from '../action.js';
import { notice, print, printJson, type Context } from '../context.js';
import { formatTable, formatTime } from '../format.js';

interface Options {
  once?: boolean;
  again?: boolean;
}

export function register(program: Command): void {
  program
    .command('schedule')
    .description('run the schedules of farehouse.yaml: stay up, or with --once do what is due and exit')
    .argument('[name...]', 'only these schedules')
    .option('--once', 'for system cron; exits 1 if a slot failed, and 3 if one waits for the lock')
    .option('--again', 'run the latest slot even if it has been run, and exit')
    .option('--var <name=value>', 'set a variable; repeat for more', collect)
    .action(action<Options, [string[]]>(schedule));
}

async function schedule(context: Context<Options>, names: string[]): Promise<number> {
  const { once, again, signal } = context;
  const { findProjectDir } = await import('../../project/project-files.js');
  const { chooseSchedules } = await import('../../tools/schedule/choose-schedules.js');
  const { runDue, runScheduler } = await import('../../tools/schedule/scheduler.js');
  const dir = findProjectDir(context.project);
  const load = (): Schedule[] => chooseSchedules(dir, names);
  const [schedules, host] = [load(), await hostFor(context, dir)];
  if (schedules.length === 0) throw new UsageError('farehouse.yaml has no `schedules`.');

  if (!once && !again) {
    // Whoever starts it is there to read this. Later mistakes raise an alert instead.
    const { selectNodes } = await import('../../project/select-nodes.js');
    const project = host.openProject();
    for (const { select, exclude } of schedules) selectNodes(project, select, exclude);
    await (await host.openWarehouse(project, signal)).close();
    await runScheduler(host, load, signal);
    host.log('Stopped.');
    return 0;
  }
  const served = await runDue(host, schedules, { signal, again });
  const code = exitCodeOf(served);
  if (context.json) printJson({ ok: code === 0, schedules: served });
  else formatTable(served.map(({ outcome, name, slot }) => [outcome, name, formatTime(slot)])).forEach(print);
  return code;
}

async function hostFor(context: Context, dir: string): Promise<Host> {
  const { openProject } = await import('../../run/open-project.js');
  const { openWarehouse } = await import('../../library/open-warehouse.js');
  const { profile, namespace } = context;
  const log = (line: string): void => notice(`${formatTime(new Date().toISOString())} ${line}`);
  return {
    namespace,
    log,
    openProject: () => openProject({ dir, vars: context.var }),
    openWarehouse: (project, signal) =>
      openWarehouse(project, { profile, namespace, signal, onProgress: log }),
    async writeReport(warehouse, output, signal) {
      const { writeReport } = await import('../../tools/report/write-report.js');
      return (await writeReport(warehouse, { output, signal })).problems;
    },
  };
}

function exitCodeOf(served: readonly Served[]): number {
  const outcomes = served.map(({ outcome }) => outcome);
  if (outcomes.includes('failed') || outcomes.includes('unreachable')) return EXIT.failure;
  return outcomes.includes('waiting') ? EXIT.locked : 0;
}
