import { InvalidArgumentError, type Command } from 'commander';
import { FarehouseError } from '../../errors.js';
import type { RunRecord } from '../../warehouse/history.js';
import { action } from '../action.js';
import { print, printJson, withWarehouse } from '../context.js';
import { formatRows, formatSeconds, formatTable, formatTally, formatTime, indent } from '../format.js';

export function register(program: Command): void {
  program
    .command('history')
    .description("list past runs, or show one run's SQL, timings and logs")
    .argument('[run]', "a run's id, or `last`")
    .option('--limit <n>', 'how many runs to list', parseLimit, 20)
    .action(
      action<{ limit: number }, [string | undefined]>((context, id) =>
        withWarehouse(context, async (warehouse) => {
          const { listRuns, readRun } = await import('../../warehouse/history.js');
          const { signal, limit, json } = context;
          if (id === undefined) {
            const runs = await listRuns(warehouse, { limit, signal });
            return json ? printJson({ runs: runs.map(withoutTraces) }) : printRuns(runs);
          }
          const run =
            id === 'last'
              ? (await listRuns(warehouse, { limit: 1, signal }))[0]
              : await readRun(warehouse, id, signal);
          if (!run) throw new FarehouseError(`There is no run \`${id}\`. \`farehouse history\` lists them.`);
          return json ? printJson(run) : printRun(run);
        }),
      ),
    );
}

function parseLimit(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Expected a whole number above 0.');
  return Number(text);
}

function withoutTraces(run: RunRecord): unknown {
  return { ...run, nodes: run.nodes.map((node) => ({ ...node, statements: undefined, log: undefined })) };
}

function printRuns(runs: readonly RunRecord[]): void {
  const rows = runs.map(({ run, outcome, seconds, command, nodes }) => [
    run,
    outcome,
    formatSeconds(seconds),
    command,
    formatTally(nodes),
  ]);
  print(
    runs.length === 0
      ? 'Nothing has run yet.'
      : formatTable([['run (UTC)', 'outcome', 'took', 'command', 'nodes'], ...rows]).join('\n'),
  );
}

function printRun({
  run,
  command,
  host,
  startedAt,
  outcome,
  seconds,
  error,
  migrations,
  nodes,
}: RunRecord): void {
  print(
    `${run}  \`${command}\` on ${host} at ${formatTime(startedAt)}: ${outcome} in ${formatSeconds(seconds)}`,
  );
  if (error !== undefined) print(error);
  for (const file of migrations) print(`applied ${file}`);
  for (const node of nodes) {
    const reason = node.reason === undefined ? '' : `because ${node.reason}`;
    print(
      [node.status.padEnd(9), node.name, formatRows(node.rows), formatSeconds(node.seconds), reason]
        .filter(Boolean)
        .join('  '),
    );
    if (node.message !== null) print(indent(node.message));
    for (const statement of node.statements) print(indent(`-- ${statement.seconds} s\n${statement.sql};`));
    for (const line of node.log) print(indent(line));
  }
}
