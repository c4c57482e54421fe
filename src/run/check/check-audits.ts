import type { Node } from '../../nodes/node.js';
import { describeMissingTable } from '../../project/graph.js';
import { mainTable } from '../../project/node.js';
import { renameDatabases } from '../../sql/rename-databases.js';
import { offenderCounts } from '../../warehouse/audit/audit-query.js';
import { AUDITED, type RowRule } from '../../warehouse/audit/rule.js';
import { queryRules, requireColumns } from '../../warehouse/audit/run-rules.js';
import { createNamespace } from '../../warehouse/namespace.js';
import { emptyTable } from '../../warehouse/segments.js';
import { rulesOf } from '../execute/audit-rules.js';
import { tablesRead } from '../plan/fingerprint.js';
import type { Analyser } from './analyser.js';
import { faultOf } from './problem.js';

/** Leaves the project's names as they are, for the stand-ins to find. */
const UNRENAMED = createNamespace(undefined, '/', new Set());

/** What would keep a node's audits from running. */
export async function checkAudits(node: Node, analyser: Analyser): Promise<string[]> {
  const { project } = analyser.warehouse;
  const { rows: rules } = rulesOf(node, UNRENAMED, project.vars);
  if (rules.length === 0 || (await analyser.find(mainTable(node))) !== 'known') return [];
  const tables = tablesRead(node, 'audits');
  const findings = await Promise.all(tables.map((table) => analyser.find(table)));
  const missing = tables.filter((_, at) => findings[at] === 'missing');
  const judged = findings.every((finding) => finding === 'known')
    ? rules
    : rules.filter(({ isRowByRow }) => isRowByRow);

  const problems = missing.map((table) => describeMissingTable(project, node, table));
  if ((await problemWith(judged, node, analyser)) === undefined) return problems;
  for (const rule of judged) {
    const problem = await problemWith([rule], node, analyser);
    if (problem !== undefined && !(await analyser.awaitsFunction(problem))) problems.push(problem);
  }
  return problems;
}

async function problemWith(
  rules: readonly RowRule[],
  node: Node,
  analyser: Analyser,
): Promise<string | undefined> {
  const { sql, names, columnsOf, signal } = analyser.contextFor(node);
  const columns = columnsOf(mainTable(node));
  const statementFor = (some: readonly RowRule[]): string => {
    const { aggregates, from } = offenderCounts(some);
    const query = `with ${AUDITED} as (${emptyTable(columns)})\nselect ${['1', ...aggregates].join(', ')}\n${from}`;
    return `describe query\n${renameDatabases(query, names)}`;
  };
  try {
    requireColumns(rules, node.name, columns);
    await analyser.limit(() => queryRules(rules, statementFor, sql));
    return undefined;
  } catch (error) {
    return faultOf(error, signal);
  }
}
