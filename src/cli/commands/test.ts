import type { Command } from 'commander';
import { EXIT } from '../../errors.js';
import type { TestResult } from '../../run/test/test-project.js';
import { counted } from '../../wording.js';
import { action, collect } from '../action.js';
import { print, printJson, projectOf, withWarehouse, type Context } from '../context.js';
import { indent } from '../format.js';

const ROWS_SHOWN = 20;

export function register(program: Command): void {
  program
    .command('test')
    .description("run the models' unit tests, which need no data")
    .argument('[selector...]', 'as for run (default: every node)')
    .option('--exclude <selector...>', 'leave these nodes out')
    .option('--var <name=value>', 'set a variable; repeat for more', collect)
    .action(action(test));
}

async function test(context: Context<{ exclude?: string[] }>, select: string[]): Promise<number> {
  const [project, { selectNodes }, { readTests }, { testProject }] = await Promise.all([
    projectOf(context),
    import('../../project/select-nodes.js'),
    import('../../run/test/test-file.js'),
    import('../../run/test/test-project.js'),
  ]);
  const nodes = new Set(selectNodes(project, select, context.exclude));
  const tests = readTests(project).filter(({ node }) => nodes.has(node));
  const result =
    tests.length === 0
      ? { ok: true, tests: [] }
      : await withWarehouse(context, (warehouse) => testProject(warehouse, tests, context.signal), project);
  if (context.json) printJson(result);
  else printResults(result.tests);
  return result.ok ? 0 : EXIT.failure;
}

function printResults(results: readonly TestResult[]): void {
  if (results.length === 0)
    return print('There are no tests. Write them in <name>.test.yaml, beside the model.');
  for (const { ok, node, name, file, line, error, missing, unexpected } of results) {
    print(`${ok ? 'passed' : 'FAILED'}  ${node}  ${name}`);
    if (ok) continue;
    const rows = [
      `${file}:${line}`,
      ...listRows('missing   ', missing),
      ...listRows('unexpected', unexpected),
    ];
    print(indent(error ?? rows.join('\n')));
  }
  const failed = results.filter(({ ok }) => !ok).length;
  print(`${counted(results.length, 'test')}, ${failed} failed.`);
}

function listRows(label: string, rows: readonly object[]): string[] {
  const more = rows.length > ROWS_SHOWN ? [`and ${counted(rows.length - ROWS_SHOWN, 'more row')}`] : [];
  return [...rows.slice(0, ROWS_SHOWN).map((row) => JSON.stringify(row)), ...more].map(
    (text) => `${label}  ${text}`,
  );
}
