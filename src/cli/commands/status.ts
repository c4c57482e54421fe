import type { Command } from 'commander';
import { EXIT } from '../../errors.js';
import type { ProjectStatus } from '../../run/status.js';
import type { ScheduleStanding } from '../../tools/schedule/schedule-status.js';
import { action, collect } from '../action.js';
import { notice, print, printJson, withWarehouse } from '../context.js';
import { formatRows, formatTable, formatTally, formatTime, indent } from '../format.js';

export function register(program: Command): void {
  program
    .command('status')
    .description(
      'show what is fresh, stale or failed, and why; exits 1 if something has failed or is overdue',
    )
    .argument('[selector...]', 'show only these nodes')
    .option('--var <name=value>', 'judge with this variable set; repeat for more', collect)
    .action(
      action<unknown, [string[]]>((context, select) =>
        withWarehouse(context, async (warehouse) => {
          for (const warning of warehouse.project.warnings) notice(`warning: ${warning}`);
          const { projectStatus } = await import('../../run/status.js');
          const { selectNodes } = await import('../../project/select-nodes.js');
          const shown = new Set(selectNodes(warehouse.project, select).map(({ name }) => name));
          const { scheduleStatus } = await import('../../tools/schedule/schedule-status.js');
          const [whole, schedules] = await Promise.all([
            projectStatus(warehouse, context.signal),
            scheduleStatus(warehouse, context.signal),
          ]);
          const nodes = whole.nodes.filter(({ name }) => shown.has(name));
          const ok =
            nodes.every((node) => node.status !== 'failed') && schedules.every((schedule) => schedule.ok);
          const status = { ...whole, ok, nodes, schedules };
          if (context.json) printJson(status);
          else {
            printStatus(status);
            printSchedules(schedules);
          }
          return status.ok ? 0 : EXIT.failure;
        }),
      ),
    );
}

function printStatus({ nodes, pendingMigrations, removed }: ProjectStatus): void {
  const lines = formatTable(
    nodes.map(({ name, status, rows, builtAt, reason, rolledBack }) => {
      const why = status === 'failed' ? '' : (reason ?? (rolledBack ? 'rolled back' : ''));
      return [status, name, formatRows(rows).padStart(15), formatTime(builtAt), why];
    }),
  );
  nodes.forEach(({ status, reason, warnings, partitions }, index) => {
    print(lines[index] ?? '');
    if (partitions?.summary) print(indent(partitions.summary));
    if (status === 'failed') print(indent(reason ?? ''));
    for (const warning of warnings) print(indent(`warning: ${warning}`));
  });
  for (const file of pendingMigrations) print(`The migration ${file} is pending.`);
  for (const name of removed)
    print(`${name} is still published, but has left the project. Remove it with: farehouse drop ${name}`);
  print(`${formatTally(nodes)}.`);
}

function printSchedules(schedules: readonly ScheduleStanding[]): void {
  const lines = formatTable(
    schedules.map(({ name, status, last, next }) => [
      status,
      `schedule ${name}`,
      `last ${last ? formatTime(last.slot) : 'never'}`,
      `next ${formatTime(next)}`,
    ]),
  );
  schedules.forEach(({ message, warnings }, index) => {
    print(lines[index] ?? '');
    if (message !== null) print(indent(message));
    for (const warning of warnings) print(indent(`Warning: ${warning}`));
  });
}
