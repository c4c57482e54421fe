import { FarehouseError } from '../../errors.js';
import { mainTable } from '../../project/node.js';
import { auditTable, type AuditOptions, type NewTable } from '../../warehouse/audit/audit-table.js';
import { describeFailures, judgeCounts, toStored, type LocatedResult } from '../../warehouse/audit/rule.js';
import { requireColumns } from '../../warehouse/audit/run-rules.js';
import { rowsOf, type AuditResult, type TableVersion, type Version } from '../../warehouse/version.js';
import type { Plan } from '../plan/planner.js';
import { locateAudit, rulesOf } from './audit-rules.js';
import type { NodeRun } from './run.js';

export interface Audited {
  table: TableVersion;
  results: LocatedResult[];
}

/** Counts the rows of a node's main table, and runs all its audits. `replaced` is the version that it takes over from. */
export async function runAudits(
  work: NodeRun,
  plan: Plan,
  candidate: { table: NewTable; details: unknown },
  replaced: Version | undefined,
): Promise<Audited> {
  const { run, node } = work;
  const { namespace, project } = run.deferral?.reader ?? run.warehouse;
  const rules = rulesOf(node, namespace, project.vars);
  requireColumns(rules.rows, node.name, candidate.table.columns);
  const passed = segmentsThatPassed(plan, mainTable(node));
  const { table, results } = await auditTable(candidate.table, rules.rows, { ...auditAccess(work), passed });
  const counts = judgeCounts(rules.counts, rowsOf(table), rowsOf(replaced?.tables[mainTable(node)]));
  const own = node.ownAudits?.judge(candidate, replaced) ?? [];
  const located = own.map((result) => ({ ...result, locate: locateAudit(node) }));
  return { table, results: [...results, ...counts, ...located] };
}

/** Runs the audits on the published version, and returns it with their results. It throws if one fails. */
export async function auditAgain(work: NodeRun, plan: Plan, version: Version): Promise<Version> {
  const table = version.tables[mainTable(work.node)];
  if (!table) return { ...version, audited: plan.audited };
  // It replaces nothing, so an audit that compares two versions has it on both sides.
  const { results } = await runAudits(work, plan, { table, details: version.details }, version);
  return { ...version, audits: requirePassed(results), audited: plan.audited };
}

export function auditAccess({ run, sql, segments }: NodeRun): AuditOptions {
  return { sql, segments, hdfs: run.warehouse.hdfs, signal: run.lock.signal };
}

export function requirePassed(results: readonly LocatedResult[]): AuditResult[] {
  const failures = describeFailures(results);
  if (failures !== undefined) throw new FarehouseError(failures);
  return toStored(results);
}

function segmentsThatPassed({ previous, sameDefinition, audited }: Plan, table: string): Set<string> {
  const hasPassed =
    sameDefinition && previous?.audited === audited && previous.audits.every(({ passed }) => passed);
  return new Set(hasPassed ? previous.tables[table]?.segments.map(({ id }) => id) : []);
}
