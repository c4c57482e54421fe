import { pendingMigrations } from '../migrate/migrations.js';
import type { Node } from '../nodes/node.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { ancestorFinder, databasesOf } from '../project/graph.js';
import { mainTable } from '../project/node.js';
import { readCatalog } from '../warehouse/catalog.js';
import type { NodeState } from '../warehouse/state/state.js';
import { readState } from '../warehouse/state/read-state.js';
import { emptyStatusOf, rowsOf, warningsOf } from '../warehouse/version.js';
import type { Store } from '../warehouse/warehouse.js';
import { withDeferred, type Deferral } from './defer/deferral.js';
import { PartitionForecast, type PartitionStanding } from './partitions/forecast.js';
import {
  hasPartitions,
  hasPeriodQueries,
  isRolledBackPastPartitions,
} from './partitions/published-partitions.js';
import { tablesRead } from './plan/fingerprint.js';
import { Planner } from './plan/planner.js';
import type { RunOptions } from './result.js';

export interface NodeStanding {
  name: string;
  kind: string;
  /** `failed`: the last run that reached it failed there, or the next one would. */
  status: 'fresh' | 'stale' | 'failed' | 'no-data' | 'waiting';
  /** Why it is not fresh. */
  reason: string | null;
  /** Why a run would build it; null when it would not. */
  outdated: string | null;
  /** Why a run would audit it without building it. */
  unaudited?: string;
  /** Why a run would refuse to build it. */
  refusal?: string;
  /** Where an export is. */
  path?: string;
  /** What it, or a node that it reads, waits for. */
  awaited?: string;
  /** Set for a partitioned node. */
  partitions?: PartitionStanding;
  /** In its main table as published; null when it has never been built. */
  rows: number | null;
  builtAt: string | null;
  rolledBack: boolean;
  warnings: string[];
  /** Where its artifacts are in HDFS, such as a trained model. */
  artifacts: Record<string, string>;
}

export interface ProjectStatus {
  /** False when a node has failed. */
  ok: boolean;
  pendingMigrations: string[];
  nodes: NodeStanding[];
  /** Nodes that are still published but whose files have left the project. */
  removed: string[];
}

export interface StatusOptions extends Pick<RunOptions, 'from' | 'to'> {
  /** Only these nodes are judged, and only they are taken to be rebuilt before what reads them. */
  nodes?: readonly Node[];
  /** Takes them all to be stale. */
  force?: boolean;
  deferral?: Deferral;
}

/** What a run would do with a node. */
interface Forecast {
  outdated: string | undefined;
  unaudited: string | undefined;
  refusal: string | undefined;
  awaited?: string;
  path: string | undefined;
  partitions: PartitionStanding | undefined;
}

/** What is fresh, stale or failed, and why. It takes no lock and changes nothing. */
export async function projectStatus(
  warehouse: ProjectWarehouse<Node>,
  signal: AbortSignal = new AbortController().signal,
  { nodes = [...warehouse.project.nodes.values()], deferral, ...options }: StatusOptions = {},
): Promise<ProjectStatus> {
  const { project } = warehouse;
  const [state, pending] = await Promise.all([
    readState(warehouse, signal),
    deferral?.hasMigrations ? [] : pendingMigrations(warehouse, signal),
  ]);
  // After the state, so that the catalog holds every segment that the state names.
  const catalog = await readCatalog(warehouse, databasesOf(project), signal);
  const planner = new Planner(warehouse, state, catalog, signal, deferral);

  const periods = new PartitionForecast(withDeferred(state, deferral), {
    warehouse,
    catalog,
    options,
    now: Date.now(),
    signal,
  });

  const standings = new Map<string, NodeStanding>();
  const failedAncestors = ancestorFinder(project, (name) => standings.get(name)?.status === 'failed', 1);
  const whyInputsChange = (node: Node, tables: readonly string[]): string | undefined => {
    const parents = tables.map((table) => project.publishers.get(table)?.name);
    const stale = parents.find((name) => name !== undefined && standings.get(name)?.outdated);
    const [failed] = failedAncestors(node.name);
    if (stale !== undefined) return failed === undefined ? `${stale} is stale` : `${failed} failed`;
    return parents.includes(undefined) && pending.length > 0 ? 'migrations are pending' : undefined;
  };

  for (const node of nodes) {
    const stored = state.nodes[node.name] ?? { earlier: [] };
    const plan = await planner.plan(node);
    const { auditReason, refusal } = plan;
    const { reason, partitions } =
      hasPartitions(node) && !isRolledBackPastPartitions(plan)
        ? await periods.of(node, plan)
        : { reason: plan.reason, partitions: undefined };
    const unforeseen = tablesRead(node, 'build').filter(
      (table) => !hasPeriodQueries(node) || !periods.foresees(table),
    );
    const upstream = whyInputsChange(node, unforeseen);
    if (upstream !== undefined) periods.forget(node);
    const outdated =
      reason ??
      (stored.pending ? 'its last publish is unfinished' : undefined) ??
      upstream ??
      (options.force && !partitions ? 'it was forced' : undefined);
    const unaudited = outdated
      ? undefined
      : (auditReason ?? whyInputsChange(node, tablesRead(node, 'audits')));
    const forecast = { outdated, unaudited, refusal, partitions, path: plan.observed?.path };
    const awaited =
      plan.observed?.awaited ??
      project.parents
        .get(node.name)
        ?.map((name) => standings.get(name)?.awaited)
        .find(Boolean);
    const idle = { ...forecast, outdated: undefined, unaudited: undefined, awaited };
    standings.set(node.name, standingOf(warehouse, node, stored, awaited === undefined ? forecast : idle));
  }

  const all = [...standings.values()];
  return {
    ok: all.every(({ status }) => status !== 'failed'),
    pendingMigrations: pending,
    nodes: all,
    removed: Object.keys(state.nodes).filter(
      (name) => !project.nodes.has(name) && state.nodes[name]?.current,
    ),
  };
}

function standingOf(store: Store, node: Node, stored: NodeState, forecast: Forecast): NodeStanding {
  const { current, pinned } = stored;
  const artifacts = Object.entries(current?.artifacts ?? {}).map(
    ([label, id]) => [label, store.path('segments', id)] as const,
  );
  return {
    name: node.name,
    kind: node.kind,
    ...statusOf(stored, forecast),
    outdated: forecast.outdated ?? null,
    unaudited: forecast.unaudited,
    refusal: forecast.refusal,
    partitions: forecast.partitions,
    path: forecast.path,
    awaited: forecast.awaited,
    rows: current ? (node.rowsOf?.(current) ?? rowsOf(current.tables[mainTable(node)])) : null,
    builtAt: current?.builtAt ?? null,
    rolledBack: pinned !== undefined || current?.tables[mainTable(node)]?.layout?.pins !== undefined,
    warnings: current ? warningsOf(current) : [],
    artifacts: Object.fromEntries(artifacts),
  };
}

function statusOf(
  { current, failure }: NodeState,
  forecast: Forecast,
): Pick<NodeStanding, 'status' | 'reason'> {
  const failed = forecast.refusal ?? failure?.message;
  if (failed !== undefined) return { status: 'failed', reason: failed };
  if (forecast.awaited !== undefined) return { status: 'waiting', reason: `waiting for ${forecast.awaited}` };
  const stale = forecast.outdated ?? forecast.unaudited;
  if (stale !== undefined) return { status: 'stale', reason: stale };
  if (current?.noData !== undefined) return { status: emptyStatusOf(current), reason: current.noData };
  return { status: 'fresh', reason: null };
}
