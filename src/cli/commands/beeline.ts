import type { Command } from 'commander';
import { UsageError } from '../../errors.js';
import { action } from '../action.js';
import { withWarehouse, type Context } from '../context.js';

export function register(program: Command): void {
  // Beeline's flags are not commander's to read: `--verbose=true` would be an error.
  program
    .enablePositionalOptions()
    .command('beeline')
    .description("Run HQL with beeline's options and output, on the project's connection or on -u URL")
    .argument('[options...]', 'see farehouse beeline --help')
    .helpOption(false)
    .allowUnknownOption()
    .passThroughOptions()
    .action(action(beeline));
}

/** Also the whole of `farehouse-beeline`, which starts without commander. */
export async function beeline(given: Context, words: string[]): Promise<number> {
  try {
    return await start(given, words);
  } finally {
    // Output that a stalled reader has not taken would keep the process alive for good.
    if (given.signal.aborted) setTimeout(() => process.exit(), 100).unref();
  }
}

async function start(given: Context, words: string[]): Promise<number> {
  const [{ parseArguments }, { namesServer, runBeeline }] = await Promise.all([
    import('../../tools/beeline/arguments.js'),
    import('../../tools/beeline/run-beeline.js'),
  ]);
  const args = parseArguments([
    ...(given.verbose ? ['--verbose'] : []),
    ...(given.json ? ['--json'] : []),
    ...words,
  ]);
  if (args.help) {
    process.stdout.write((await import('../../tools/beeline/usage.js')).USAGE);
    return 0;
  }
  const context = { ...given, ...args.flags };
  const flag = (['profile', 'namespace', 'var'] as const).find((name) => context[name] !== undefined);
  if (namesServer(args)) {
    if (flag)
      throw new UsageError(`--${flag} belongs to the project's connection, so it cannot go with a URL.`);
    return runBeeline(args, context.signal);
  }
  // Outside a project it starts unconnected, as beeline does, for a script or a user to `!connect`.
  if (!flag && context.project === undefined && !(await isInProject()))
    return runBeeline(args, context.signal);

  const { projectDestination } = await import('../../tools/beeline/project-destination.js');
  const { openProject } = await import('../../run/open-project.js');
  return withWarehouse(
    context,
    (warehouse) => runBeeline(args, context.signal, projectDestination(warehouse)),
    openProject({ dir: context.project, vars: context.var, hasOtherSql: true }),
  );
}

async function isInProject(): Promise<boolean> {
  const { findProjectDir } = await import('../../project/project-files.js');
  try {
    return Boolean(findProjectDir(undefined));
  } catch (error) {
    if (error instanceof UsageError) return false;
    throw error;
  }
}
