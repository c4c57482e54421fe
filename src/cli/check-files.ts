import { UsageError } from '../errors.js';
import { selectNodes } from '../project/select-nodes.js';
import type { Analyser } from '../run/check/analyser.js';
import { checkProject, type CheckResult } from '../run/check/check-project.js';
import { openToCheck, type PartialProject } from '../run/check/open-to-check.js';
import { describeProblem, hasPlace, problemsIn, type Problem } from '../run/check/problem.js';
import { readTests } from '../run/test/test-file.js';
import { checkReports } from '../tools/report/check-reports.js';
import { counted } from '../wording.js';
import { notice, print, withWarehouse, type Context } from './context.js';

/** Checks the project as its files are now. A mistake in them is a problem of the result, and is not thrown. */
export async function checkFiles(
  context: Context<{ exclude?: string[] }>,
  select: readonly string[],
): Promise<CheckResult> {
  let opened: PartialProject;
  try {
    opened = openToCheck({ dir: context.project, vars: context.var });
  } catch (error) {
    if (!(error instanceof UsageError) || !hasPlace(error.message)) throw error;
    return { ok: false, problems: problemsIn(error.message, null, ''), checked: 0, skipped: [] };
  }
  const { project, problems: invalid } = opened;
  for (const warning of project.warnings) notice(`warning: ${warning}`);
  // A selector may name the very node that could not be read.
  if (invalid.length > 0 && select.length > 0)
    return { ok: false, problems: invalid, checked: 0, skipped: [] };

  const nodes = selectNodes(project, select, context.exclude);
  const isWhole = nodes.length === project.nodes.size;
  const isWanted = (table: string): boolean => isWhole || nodes.some(({ tables }) => tables.includes(table));
  const checkOthers =
    invalid.length > 0
      ? undefined
      : async (analyser: Analyser) => [
          ...checkTestFiles(project),
          ...(await checkReports(analyser, isWanted)),
        ];
  return withWarehouse(
    context,
    (warehouse) => checkProject(warehouse, { nodes, invalid, checkOthers, signal: context.signal }),
    project,
  );
}

function checkTestFiles(project: PartialProject['project']): Problem[] {
  try {
    readTests(project);
    return [];
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return problemsIn(error.message, null, '');
  }
}

export function printCheck({ problems, checked, skipped }: CheckResult): void {
  for (const problem of problems) print(`${describeProblem(problem)}\n`);
  if (problems.length === 0)
    for (const { node, reason } of skipped) print(`${node} was not checked: ${reason}.`);
  const found = problems.length === 0 ? 'no problems' : counted(problems.length, 'problem');
  const left = skipped.length === 0 ? '' : ` ${counted(skipped.length, 'node')} could not be checked.`;
  print(`Checked ${counted(checked, 'node')}, and found ${found}.${left}`);
}
