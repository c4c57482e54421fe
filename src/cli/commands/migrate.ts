import { InvalidArgumentError, Option, type Command } from 'commander';
import { EXIT } from '../../errors.js';
import type { MigrationStanding } from '../../migrate/compare.js';
import { action, collect } from '../action.js';
import { notice, print, printJson, projectOf, withWarehouse, type Context } from '../context.js';
import { formatTable, formatTally, formatTime, indent } from '../format.js';

interface Options {
  dryRun?: boolean;
  to?: number;
}

interface RepairOptions extends Options {
  done?: boolean;
  retry?: boolean;
  baseline?: number;
}

export function register(program: Command): void {
  const migrate = program
    .command('migrate')
    .description('apply the pending migrations')
    .option('--dry-run', 'say what would be done, and change nothing')
    .option('--to <number>', 'stop after this migration; with `down`, revert all above it', parseNumber)
    .option('--var <name=value>', 'set a variable; repeat for more', collect)
    .action(action<Options>((context) => move(context, 'up')));
  migrate
    .command('status')
    .description('list the migrations; exits 1 if one has failed or does not match the ledger')
    .action(action(showStatus));
  migrate
    .command('new')
    .description('write an empty migration with the next number')
    .argument('<name...>', 'what it does, in a few words')
    .action(action<Options, [string[]]>(create));
  migrate
    .command('down')
    .description('revert the last migration, with the statements below its `-- migrate:down`')
    .action(action<Options>((context) => move(context, 'down')));
  migrate
    .command('repair')
    .description('restore a damaged ledger, or accept edited files and forget missing ones; changes no table')
    .addOption(
      new Option(
        '--done',
        'the statement that failed, or whose outcome is unknown, has taken effect',
      ).conflicts('retry'),
    )
    .option('--retry', 'the statement whose outcome is unknown has not taken effect: send it again')
    .option(
      '--baseline <number>',
      'record the migrations up to this one as applied, without running them',
      parseNumber,
    )
    .action(action<RepairOptions>(repair));
}

async function move(context: Context<Options>, direction: 'up' | 'down'): Promise<void> {
  const { migrate } = await import('../../migrate/migrate.js');
  const { to, dryRun, signal } = context;
  const project = await projectOf(context);
  const warnings = project.warnings.filter((warning) => !warning.startsWith('hql/'));
  for (const warning of warnings) notice(`Warning: ${warning}`);
  const migrations = await withWarehouse(
    context,
    (warehouse) => migrate(warehouse, direction, { to, dryRun, signal, onProgress: notice }),
    project,
  );
  if (context.json)
    return printJson({ ok: true, dryRun, migrations, warnings: warnings.length > 0 ? warnings : undefined });
  if (migrations.length === 0)
    print(direction === 'up' ? 'No migration is pending.' : 'There is no migration to revert.');
  for (const { file, statements } of migrations) {
    if (dryRun)
      print(
        [
          `-- would ${direction === 'up' ? 'apply' : 'revert'} ${file}`,
          ...statements.map((sql) => `${sql};`),
        ].join('\n'),
      );
    else print(`${direction === 'up' ? 'applied' : 'reverted'}  ${file}`);
  }
}

async function showStatus(context: Context): Promise<number> {
  const { migrationStatus } = await import('../../migrate/migrate.js');
  const migrations = await withWarehouse(context, (warehouse) => migrationStatus(warehouse, context.signal));
  const ok = migrations.every(({ message }) => message === null);
  if (context.json) printJson({ ok, migrations });
  else printStandings(migrations);
  return ok ? 0 : EXIT.failure;
}

function printStandings(migrations: readonly MigrationStanding[]): void {
  const lines = formatTable(
    migrations.map(({ status, file, done, statements, at }) => [
      status,
      file,
      `${done} of ${statements ?? '?'} statements`,
      formatTime(at),
    ]),
  );
  for (const [index, { message }] of migrations.entries()) {
    print(lines[index] ?? '');
    if (message !== null) print(indent(message));
  }
  print(migrations.length === 0 ? 'There are no migrations.' : `${formatTally(migrations)}.`);
}

async function create(context: Context<Options>, words: string[]): Promise<void> {
  const { newMigration } = await import('../../migrate/new-migration.js');
  const file = newMigration(await projectOf(context), words.join(' '), context);
  if (context.json) printJson({ file });
  else print(file);
}

async function repair(context: Context<RepairOptions>): Promise<number> {
  const { repairLedger } = await import('../../migrate/repair-ledger.js');
  const { done, retry, baseline, dryRun, signal } = context;
  const outcome = done ? 'done' : retry ? 'retry' : undefined;
  const result = await withWarehouse(context, (warehouse) =>
    repairLedger(warehouse, { outcome, baseline, dryRun, signal }),
  );
  const ok = result.problems.length === 0;
  if (context.json) printJson({ ok, dryRun, ...result });
  else {
    result.changes.forEach(print);
    result.problems.forEach(notice);
    if (ok && result.changes.length === 0) print('The ledger needs no repair.');
    else if (dryRun) print('That is what a repair would do. Nothing was changed.');
  }
  return ok ? 0 : EXIT.failure;
}

function parseNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("Expected a migration's number, such as 002.");
  return Number(text);
}
