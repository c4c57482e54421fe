import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { packageFile } from '../package-file.js';

interface CommandModule {
  register(program: Command): void;
}

const COMMANDS: Readonly<Record<string, () => Promise<CommandModule>>> = {
  init: () => import('./commands/init.js'),
  demo: () => import('./commands/demo.js'),
  lab: () => import('./commands/lab.js'),
  infer: () => import('./commands/infer.js'),
  load: () => import('./commands/load.js'),
  unload: () => import('./commands/unload.js'),
  check: () => import('./commands/check.js'),
  test: () => import('./commands/test.js'),
  run: () => import('./commands/run.js'),
  diff: () => import('./commands/diff.js'),
  status: () => import('./commands/status.js'),
  history: () => import('./commands/history.js'),
  rollback: () => import('./commands/rollback.js'),
  migrate: () => import('./commands/migrate.js'),
  report: () => import('./commands/report.js'),
  beeline: () => import('./commands/beeline.js'),
  types: () => import('./commands/types.js'),
  schedule: () => import('./commands/schedule.js'),
  scale: () => import('./commands/scale.js'),
  generate: () => import('./commands/generate.js'),
  doctor: () => import('./commands/doctor.js'),
  repair: () => import('./commands/repair.js'),
  drop: () => import('./commands/drop.js'),
};

/** The command line. When the arguments name a command, only that one is loaded. */
export async function createProgram(args: readonly string[] = []): Promise<Command> {
  const { version } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string };
  const program = new Command('farehouse')
    .description('Keeps a Hive warehouse up to date from a folder of plain HQL.')
    .version(version)
    .option('--project <dir>', 'the folder with farehouse.yaml (default: this one, or the nearest above it)')
    .option('--profile <name>', 'a profile of farehouse.yaml (default: FAREHOUSE_PROFILE, or the lab)')
    .option('--namespace <name>', 'a separate copy of the warehouse on the same cluster')
    .option('--json', 'print the result as JSON')
    .option('--verbose', 'show SQL, logs and stacks')
    .configureHelp({ showGlobalOptions: true })
    .exitOverride();

  const takesValue = (flag: string | undefined): boolean =>
    program.options.some((o) => o.required && o.long === flag);
  const name = args.find((arg, index) => !arg.startsWith('-') && !takesValue(args[index - 1])) ?? '';
  const named = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  const modules = await Promise.all((named ? [named] : Object.values(COMMANDS)).map((load) => load()));
  for (const module of modules) module.register(program);
  return program;
}
