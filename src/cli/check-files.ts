import { UsageError } from '../errors.js';
import type { Node } from '../nodes/node.js';
import { descendantsOf } from '../project/graph.js';
import type { Project } from '../project/project.js';
import { selectNodes } from '../project/select-nodes.js';
import type { Analyser } from '../run/check/analyser.js';
import { checkProject, type CheckResult } from '../run/check/check-project.js';
import { openToCheck, type PartialProject } from '../run/check/open-to-check.js';
import { describeProblem, hasPlace, problemsIn, type Problem } from '../run/check/problem.js';
import { readTests } from '../run/test/test-file.js';
import { checkReports } from '../tools/report/check-reports.js';
import { counted } from '../wording.js';
import { notice, print, withWarehouse, type Context } from './context.js';

/**
 * Checks the project as its files are now. A mistake in them is a problem of the result, and is not thrown.
 * With `edited`, only what those files affect is checked.
 */
export async function checkFiles(
  context: Context<{ exclude?: string[] }>,
  select: readonly string[],
  edited?: readonly string[],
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

  const nodes = affectedAmong(selectNodes(project, select, context.exclude), edited, project);
  const isWhole = nodes.length === project.nodes.size;
  const isWanted = (table: string): boolean => isWhole || nodes.some(({ tables }) => tables.includes(table));
  const isAboutInvalid = ({ message }: Problem): boolean =>
    invalid.some(({ node }) => message.includes(`\`${node}\``));
  const checkOthers = async (analyser: Analyser): Promise<Problem[]> => {
    const problems = [...checkTestFiles(project), ...(await checkReports(analyser, isWanted))];
    return problems.filter((problem) => !isAboutInvalid(problem));
  };
  return withWarehouse(
    context,
    (warehouse) => checkProject(warehouse, { nodes, invalid, checkOthers, signal: context.signal }),
    project,
  );
}

/** An edit to anything but a node's file may affect them all. */
function affectedAmong(nodes: Node[], edited: readonly string[] | undefined, project: Project<Node>): Node[] {
  const names = [...project.nodes.values()]
    .filter(({ file }) => edited?.includes(file.path))
    .map(({ name }) => name);
  if (names.length !== edited?.length) return nodes;
  const affected = new Set([...names, ...descendantsOf(project, names)]);
  return nodes.filter(({ name }) => affected.has(name));
}

function checkTestFiles(project: Project<Node>): Problem[] {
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
