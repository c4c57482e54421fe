import type { Node } from '../../nodes/node.js';
import type { ProjectWarehouse } from '../../project-warehouse.js';
import { readSessionSettings } from '../../warehouse/result-settings.js';
import { Analyser } from './analyser.js';
import { checkAudits } from './check-audits.js';
import { problemsIn, type Problem } from './problem.js';

export interface CheckResult {
  ok: boolean;
  problems: Problem[];
  /** How many nodes Spark analysed. */
  checked: number;
  /** Nodes that it could not analyse, mostly for a problem in what they read. */
  skipped: { node: string; reason: string }[];
}

export interface CheckOptions {
  nodes: readonly Node[];
  /** Found while the project's files were read. */
  invalid?: readonly Problem[];
  /** Checks the files that are no nodes, such as reports. */
  checkOthers?: (analyser: Analyser) => Promise<Problem[]>;
  signal: AbortSignal;
}

/** Has Spark analyse these nodes and all that they read. It reads no rows, takes no lock and changes nothing. */
export async function checkProject(
  warehouse: ProjectWarehouse<Node>,
  { nodes, invalid = [], checkOthers, signal }: CheckOptions,
): Promise<CheckResult> {
  // A server that refuses the session is one failure, and not a problem of every node.
  await readSessionSettings(warehouse.sql({ signal }));
  const analyser = new Analyser(
    warehouse,
    signal,
    invalid.flatMap(({ node }) => node ?? []),
  );
  const [ofAudits, ofOthers = []] = await Promise.all([
    Promise.all(nodes.map((node) => checkNode(node, analyser))),
    checkOthers?.(analyser),
  ]);

  const problems = [...invalid, ...ofAudits.flat(), ...ofOthers];
  const skipped: CheckResult['skipped'] = [];
  for (const { name, file } of warehouse.project.nodes.values()) {
    const analysed = await analyser.analysed.get(name);
    problems.push(...(analysed?.problems.flatMap((text) => problemsIn(text, name, file.path)) ?? []));
    if (analysed?.skipped !== undefined) skipped.push({ node: name, reason: analysed.skipped });
  }
  const checked = analyser.analysed.size - skipped.length;
  return { ok: problems.length === 0, problems: inOrder(problems), checked, skipped };
}

/** Returns the problems of its audits. The analyser keeps the others. */
async function checkNode(node: Node, analyser: Analyser): Promise<Problem[]> {
  if (!(await analyser.analyse(node)).isKnown) return [];
  const problems = await checkAudits(node, analyser);
  return problems.flatMap((text) => problemsIn(text, node.name, node.file.path));
}

/** By place, and each once: several blocks of a report can share a query. */
function inOrder(problems: readonly Problem[]): Problem[] {
  const distinct = new Map(problems.map((problem) => [JSON.stringify(problem), problem]));
  return [...distinct.values()].sort(
    (a, b) => a.file.localeCompare(b.file) || a.line - b.line || a.column - b.column,
  );
}
