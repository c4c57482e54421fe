import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { toJson } from '../../hash.js';
import type { BuildContext, Built } from '../../nodes/build.js';
import { mainTable, type DeclaredNode } from '../../project/node.js';
import { auditTable, type NewTable } from '../../warehouse/audit/audit-table.js';
import { withFacades } from '../../warehouse/facades.js';
import { measureFiles } from '../../warehouse/segment-files.js';
import { createSegments } from '../../warehouse/segments.js';
import { rowsOf, stampOf, type TableVersion, type Version } from '../../warehouse/version.js';
import { counted } from '../../wording.js';
import { byPublicName } from '../defer/deferral.js';
import { extentOf } from '../defer/extent.js';
import type { Plan } from '../plan/planner.js';
import { auditAccess, requirePassed, runAudits } from './audit-version.js';
import type { NodeRun } from './run.js';

type Tables = Version['tables'];

/** Builds and audits a version. It throws if the version must not be published. */
export async function makeVersion(work: NodeRun, plan: Plan): Promise<{ version: Version; built: Built }> {
  await work.run.lock.take();
  const built = await work.node.build(buildContext(work, plan));
  const candidates = await measureTables(work, { ...tablesLeftOut(work), ...built.tables });
  const { tables, audits, noData } = await auditTables(work, plan, candidates, built);
  for (const [name, table] of Object.entries(tables)) {
    const inCatalog = built.tables[name]?.inCatalog;
    if (inCatalog !== undefined) tables[name] = { ...table, inCatalog };
  }
  const version: Version = {
    ...newVersion(work, plan),
    tables: await withComments(work, tables, plan.previous),
    artifacts: built.artifacts ?? {},
    audits,
    noData,
    notes: [...plan.warnings, ...(built.notes ?? []), ...notesOnEmptying(work, tables, built)],
    details: built.details,
  };
  return { version: markSameRows(version, plan.previous), built };
}

/** What every version records of the run and the plan that made it. */
export function newVersion({ run, node }: NodeRun, plan: Plan): Version {
  return {
    ...plan.basis,
    id: newVersionId(),
    fingerprint: plan.fingerprint,
    audited: plan.audited,
    extent: extentOf(node),
    vars: JSON.parse(toJson(node.vars)) as Version['vars'],
    run: run.id,
    builtAt: new Date().toISOString(),
    tables: {},
    artifacts: {},
    audits: [],
    notes: [],
  };
}

export function newVersionId(): string {
  return randomBytes(8).toString('hex');
}

export function buildContext({ run, node, sqlWith, log, progress }: NodeRun, plan: Plan): BuildContext {
  const { writer, deferral } = run;
  const warehouse = deferral?.reader ?? run.warehouse;
  const sql = sqlWith({});
  return {
    warehouse,
    sql,
    segments: createSegments(warehouse, sql),
    signal: run.lock.signal,
    lock: run.lock,
    run: run.id,
    fingerprint: plan.fingerprint,
    force: run.options.force ?? false,
    observed: plan.observed,
    previous: plan.previous && asBuilt(plan.previous, node),
    sameDefinition: plan.sameDefinition,
    inputs: plan.basis.inputs,
    versionOf(name) {
      const publisher = warehouse.project.publishers.get(name);
      if (deferral?.has(name)) return undefined;
      const version = publisher && writer.node(publisher.name).current;
      return version && asBuilt(version, publisher);
    },
    tableOf(name) {
      const publisher = warehouse.project.publishers.get(name);
      const table = publisher && run.publishedOf(publisher.name)?.tables[name];
      return table && deferral?.has(name) ? byPublicName(name, table) : table;
    },
    progress,
    log,
  };
}

/** A version whose main table was split into partitions afterwards, with that table as its node built it. */
export function asBuilt(version: Version, node: DeclaredNode): Version {
  return version.unsplit
    ? { ...version, tables: { ...version.tables, [mainTable(node)]: version.unsplit } }
    : version;
}

/** The tables with their segments measured and counted. */
export async function countTables(work: NodeRun, built: Built['tables']): Promise<Tables> {
  const tables: Tables = {};
  for (const [name, table] of Object.entries(await measureTables(work, built)))
    tables[name] = await countRows(work, table);
  return tables;
}

/** The tables with the facades that the node's column descriptions call for. */
export async function withComments(
  { node, segments }: NodeRun,
  tables: Tables,
  previous: Version | undefined,
): Promise<Tables> {
  const described: Tables = {};
  for (const [name, table] of Object.entries(tables)) {
    const descriptions = name === mainTable(node) ? node.columnDescriptions : undefined;
    described[name] = await withFacades(table, descriptions ?? {}, previous?.tables[name], segments);
  }
  return described;
}

/** A table that the node published before becomes empty unless the build fills it, or another node now makes it. */
function tablesLeftOut({ run, node }: NodeRun): Record<string, NewTable> {
  const { publishers } = run.warehouse.project;
  const published = Object.entries(run.writer.node(node.name).current?.tables ?? {});
  const own = published.filter(([name]) => (publishers.get(name) ?? node) === node);
  return Object.fromEntries(own.map(([name, { columns }]) => [name, { columns, segments: [] }]));
}

async function measureTables(
  { run }: NodeRun,
  tables: Record<string, NewTable>,
): Promise<Record<string, NewTable>> {
  const entries = Object.entries(tables).map(async ([name, { columns, segments }]) => {
    const measured = segments.map((segment) => measureFiles(run.warehouse, segment, run.lock.signal));
    return [name, { columns, segments: await Promise.all(measured) }] as const;
  });
  return Object.fromEntries(await Promise.all(entries));
}

/**
 * A node that has never had rows, and has none now for want of data, is `no-data`: it has nothing to audit.
 * Any other node meets its audits, however empty it is.
 */
async function auditTables(
  work: NodeRun,
  plan: Plan,
  candidates: Record<string, NewTable>,
  { details, noData: ownReason }: Built,
): Promise<Pick<Version, 'tables' | 'audits' | 'noData'>> {
  const { run, node } = work;
  const main = mainTable(node);
  const { current, hadRows } = run.writer.node(node.name);
  const ancestor = run.ancestorWithoutData(node.name);
  const wantOfData =
    ancestor === undefined || node.tables.length === 0 ? ownReason : `${ancestor} has no data`;
  const mayBeNoData = !hadRows && wantOfData !== undefined;

  const tables: Tables = {};
  for (const [name, table] of Object.entries(candidates))
    if (name !== main || mayBeNoData) tables[name] = await countRows(work, table);
  if (mayBeNoData && rowsOf(tables[main]) === 0) return { tables, audits: [], noData: wantOfData };

  const candidate = tables[main] ?? candidates[main];
  if (!candidate) return { tables, audits: [] };
  const { table, results } = await runAudits(work, plan, { table: candidate, details }, current);
  return { tables: { [main]: table, ...tables }, audits: requirePassed(results) };
}

async function countRows(work: NodeRun, table: NewTable): Promise<TableVersion> {
  return (await auditTable(table, [], auditAccess(work))).table;
}

function notesOnEmptying({ run, node }: NodeRun, tables: Tables, { noData }: Built): string[] {
  const before = rowsOf(run.writer.node(node.name).current?.tables[mainTable(node)]);
  if (before === 0 || rowsOf(tables[mainTable(node)]) > 0) return [];
  const cause = noData === undefined ? '' : `: ${noData}`;
  const cure = ` \`farehouse rollback ${node.name}\` brings them back, and a \`min_rows\` audit would have kept them.`;
  return [
    `It had ${counted(before, 'row')}, and now has none${cause}.${node.noRollback === undefined ? cure : ''}`,
  ];
}

/** A version over the very same files leaves its readers up to date. */
function markSameRows(version: Version, previous: Version | undefined): Version {
  const contentOf = ({ tables, artifacts, noData }: Version): unknown => [
    artifacts,
    noData,
    new Map(
      Object.entries(tables).map(([name, table]) => [
        name,
        [table.columns, table.segments.map(({ id }) => id)],
      ]),
    ),
  ];
  const isSame = previous && isDeepStrictEqual(contentOf(previous), contentOf(version));
  return isSame ? { ...version, sameRowsAs: stampOf(previous) } : version;
}
