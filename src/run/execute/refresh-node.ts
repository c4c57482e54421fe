import { isDeepStrictEqual } from 'node:util';
import { FarehouseError, messageOf } from '../../errors.js';
import { mainTable } from '../../project/node.js';
import { checkOwners, publish, updateComment, type ViewComment } from '../../warehouse/publish.js';
import { measureFiles } from '../../warehouse/segment-files.js';
import { versionsOf } from '../../warehouse/state.js';
import { rowsOf, stampOf, warningsOf, type Version } from '../../warehouse/version.js';
import type { Plan } from '../plan/planner.js';
import { auditAgain } from './audit-version.js';
import { makeVersion, newVersionId, withComments } from './make-version.js';
import type { NodeRun, Outcome } from './run.js';

/** Brings one node up to date. */
export async function refreshNode(work: NodeRun): Promise<Outcome> {
  const { run, node, log } = work;
  const { warehouse, lock, writer, options } = run;
  const versions = versionsOf(writer.node(node.name));
  await node.prepare?.({ warehouse, signal: lock.signal, log, versions, watch: options.watch ?? true });

  const plan = await run.planner.plan(node);
  if (plan.refusal !== undefined) throw new FarehouseError(plan.refusal);
  const reason = plan.reason ?? (options.force ? 'it was forced' : undefined);
  if (reason === undefined && plan.previous) return keep(work, plan, plan.previous);
  return rebuild(work, plan, reason);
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
  await updateComment(run, node.name, commentOf(work), work.ddl).catch((error: unknown) =>
    work.log(`Could not set its comment: ${messageOf(error)}`),
  );
  const { problem, message = null } = built;
  const warnings = warningsOf(version);
  return describe(work, version, { status: 'built', message: problem ?? message, reason, problem, warnings });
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
  await updateComment(run, node.name, commentOf(work), work.ddl);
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

export async function publishVersion(
  work: NodeRun,
  version: Version,
  { amends = false } = {},
): Promise<void> {
  const { run, node, ddl } = work;
  const owners = await checkOwners(run.warehouse, ddl, Object.keys(version.tables));
  run.lock.signal.throwIfAborted();
  await publish(run, node.name, version, { sql: ddl, owners, comment: commentOf(work), amends });
}

/** An input that was left out of this run may have lost files, and would be read as if it had fewer rows. */
async function requireWholeInputs({ run, node }: NodeRun): Promise<void> {
  for (const parent of run.warehouse.project.parents.get(node.name) ?? []) {
    if (await run.planner.isDamaged(parent))
      throw new FarehouseError(
        `Files or tables of ${parent} are missing. Run \`farehouse run +${node.name}\`.`,
      );
  }
}

function commentOf({ node }: NodeRun): ViewComment {
  return { table: mainTable(node), text: node.description ?? '' };
}

function describe({ node }: NodeRun, version: Version, outcome: Omit<Outcome, 'rows'>): Outcome {
  const rows = rowsOf(version.tables[mainTable(node)]);
  const warnings = outcome.warnings?.length ? outcome.warnings : undefined;
  if (version.noData === undefined) return { ...outcome, rows, warnings };
  const message = outcome.problem ?? version.noData;
  return { ...outcome, rows, warnings, status: 'no-data', message, hint: node.noDataHint };
}
