import { isDeepStrictEqual } from 'node:util';
import { FarehouseError, messageOf } from '../../errors.js';
import { mainTable } from '../../project/node.js';
import { partitionedInputs } from '../../project/partitioned-inputs.js';
import { measureFiles } from '../../warehouse/segment-files.js';
import { versionsOf } from '../../warehouse/state/state.js';
import { emptyStatusOf, rowsOf, stampOf, warningsOf, type Version } from '../../warehouse/version.js';
import {
  findsPeriods,
  hasPartitions,
  hasPeriodQueries,
  isRolledBackPastPartitions,
} from '../partitions/published-partitions.js';
import type { Plan } from '../plan/planner.js';
import type { PartitionResults } from '../result.js';
import { auditAgain } from './audit-version.js';
import { makeVersion, newVersionId, withComments } from './make-version.js';
import { commentOn, publishVersion, requireWholeInputs } from './publish-version.js';
import { waitFor } from './obstacles.js';
import type { NodeRun, Outcome } from './run.js';

const NO_PERIODS: PartitionResults = { built: [], failed: [], outdated: 0, waiting: null };

/** Brings one node up to date. */
export async function refreshNode(work: NodeRun): Promise<Outcome> {
  const { run, node, log } = work;
  const { warehouse, lock, writer, options } = run;
  const versions = versionsOf(writer.node(node.name));
  await node.prepare?.({ warehouse, signal: lock.signal, lock, log, versions, watch: options.watch ?? true });

  const plan = await run.planner.plan(node);
  if (plan.refusal !== undefined) throw new FarehouseError(plan.refusal);
  if (plan.previous && !options.force && isRolledBackPastPartitions(plan))
    return keep(work, plan, plan.previous);
  if (findsPeriods(node))
    return (await import('../partitions/refresh-by-finding.js')).refreshByFinding(work, node, plan);
  if (plan.observed?.awaited !== undefined) return waitFor(work, plan.observed.awaited);
  if (hasPeriodQueries(node))
    return (await import('../partitions/refresh-by-query.js')).refreshByQuery(work, node, plan);
  if (hasPartitions(node))
    return (await import('../partitions/refresh-by-splitting.js')).refreshBySplitting(work, node, plan);
  const reason = plan.reason ?? (options.force ? 'it was forced' : undefined);
  const outcome =
    reason === undefined && plan.previous
      ? await keep(work, plan, plan.previous)
      : await rebuild(work, plan, reason);
  const isByPeriod = node.takesAnyPeriods && partitionedInputs(node, warehouse.project.publishers).length > 0;
  const partitions = outcome.partitions ?? (isByPeriod ? NO_PERIODS : undefined);
  return { ...outcome, partitions, path: plan.observed?.path };
}

async function rebuild(work: NodeRun, plan: Plan, reason = ''): Promise<Outcome> {
  const { run, node } = work;
  await requireWholeInputs(work);
  run.emit({ type: 'node-start', name: node.name, reason });
  // A batch takes minutes, in which `status` would show the last node's publish as unfinished.
  if (node.runsInBatch) await run.writer.save();

  const { version, built } = await makeVersion(work, plan);
  await publishVersion(work, version);
  // The version is out, so nothing from here on may fail the node.
  await commentOn(work).catch((error: unknown) => work.log(`Could not set its comment: ${messageOf(error)}`));
  const { problem, message = null } = built;
  const warnings = warningsOf(version);
  const partitions = built.periods && { ...NO_PERIODS, ...built.periods };
  return describe(work, version, {
    status: 'built',
    message: problem ?? message,
    reason,
    problem,
    warnings,
    partitions,
  });
}

/** Its rows are up to date. Its audits, its descriptions and its stored record may not be. */
async function keep(work: NodeRun, plan: Plan, published: Version): Promise<Outcome> {
  const { run, node } = work;
  const { auditReason, isPinned } = plan;
  if (auditReason !== undefined) run.emit({ type: 'node-start', name: node.name, reason: auditReason });
  const audited = auditReason === undefined ? published : await auditAgain(work, plan, published);
  const version = await withFileSizes(work, audited);
  const pinned = isPinned ? plan.fingerprint : undefined;
  const stored = run.writer.node(node.name);
  if (version !== stored.current || pinned !== stored.pinned || stored.failure)
    run.writer.update(node.name, { current: version, pinned, failure: undefined });

  await updateColumnComments(work, version);
  await commentOn(work);
  if (auditReason === undefined)
    return describe(work, version, { status: 'unchanged', message: isPinned ? 'rolled back' : null });
  const outcome = { message: 'audited again', reason: auditReason, warnings: warningsOf(version) };
  return describe(work, version, { ...outcome, status: 'unchanged' });
}

/** A segment that was stored in format 1 has none. */
async function withFileSizes({ run }: NodeRun, version: Version): Promise<Version> {
  const tables = { ...version.tables };
  const unmeasured = Object.entries(tables).filter(([, table]) => table.segments.some(({ files }) => !files));
  for (const [name, table] of unmeasured) {
    const segments = table.segments.map((segment) => measureFiles(run.warehouse, segment, run.lock.signal));
    tables[name] = { ...table, segments: await Promise.all(segments) };
  }
  return unmeasured.length > 0 ? { ...version, tables } : version;
}

/** A view takes its columns' comments from what it reads, so new ones are published like new rows. */
async function updateColumnComments(work: NodeRun, version: Version): Promise<void> {
  const tables = await withComments(work, version.tables, version);
  const isSame = (name: string): boolean =>
    isDeepStrictEqual(tables[name]?.facades, version.tables[name]?.facades);
  if (Object.keys(tables).every(isSame)) return;
  const amended = { ...version, id: newVersionId(), sameRowsAs: stampOf(version), tables };
  await publishVersion(work, amended, { amends: true });
}

function describe({ node }: NodeRun, version: Version, outcome: Omit<Outcome, 'rows'>): Outcome {
  const rows = node.rowsOf?.(version) ?? rowsOf(version.tables[mainTable(node)]);
  const warnings = outcome.warnings?.length ? outcome.warnings : undefined;
  if (version.noData === undefined) return { ...outcome, rows, warnings };
  const message = outcome.problem ?? version.noData;
  const status = emptyStatusOf(version);
  const hint = status === 'no-data' ? node.noDataHint : undefined;
  return { ...outcome, rows, warnings, status, message, hint };
}
