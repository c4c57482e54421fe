import { pendingMigrations } from '../migrate/migrations.js';
import type { Node } from '../nodes/node.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { ancestorsOf, databasesOf } from '../project/graph.js';
import { readCatalog } from '../warehouse/catalog.js';
import { readState, type NodeState } from '../warehouse/state.js';
import { rowsOf } from '../warehouse/version.js';
import { Planner } from './plan-node.js';

export interface NodeStanding {
  name: string;
  kind: string;
  /** `failed`: the last run that reached it failed there. */
  status: 'fresh' | 'stale' | 'failed' | 'no-data';
  /** Why it is not fresh. */
  reason: string | null;
  /** Why a run would build it; null when it would not. */
  outdated: string | null;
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

export interface StatusOptions {
  /** Only these nodes are judged, and only they are taken to be rebuilt before what reads them. */
  nodes?: readonly Node[];
  /** Takes them all to be stale. */
  force?: boolean;
}

/** What is fresh, stale or failed, and why. It takes no lock and changes nothing. */
export async function projectStatus(
  warehouse: ProjectWarehouse<Node>,
  signal: AbortSignal = new AbortController().signal,
  { nodes = [...warehouse.project.nodes.values()], force = false }: StatusOptions = {},
): Promise<ProjectStatus> {
  const { project } = warehouse;
  const [state, pending] = await Promise.all([
    readState(warehouse, signal),
    pendingMigrations(warehouse, signal),
  ]);
  // After the state, so that the catalog holds every segment that the state names.
  const planner = new Planner(
    warehouse,
    state,
    await readCatalog(warehouse, databasesOf(project), signal),
    signal,
  );

  const standings = new Map<string, NodeStanding>();
  const willChange = (name: string): boolean => Boolean(standings.get(name)?.outdated);
  for (const node of nodes) {
    const stored = state.nodes[node.name];
    const upstream = project.parents.get(node.name)?.find(willChange);
    const failed = [...ancestorsOf(project, node.name)].find(
      (name) => standings.get(name)?.status === 'failed',
    );
    const readsMigrated = node.reads.some(({ table }) => !project.publishers.has(table));
    const reason =
      (await planner.plan(node)).reason ??
      (stored?.pending ? 'its last publish is unfinished' : undefined) ??
      (upstream && `${failed ?? upstream} ${failed ? 'failed' : 'is stale'}`) ??
      (readsMigrated && pending.length > 0 ? 'migrations are pending' : undefined) ??
      (force ? 'it was forced' : undefined);
    standings.set(node.name, standingOf(warehouse, node, stored, reason));
  }
  const removed = Object.keys(state.nodes).filter(
    (name) => !project.nodes.has(name) && state.nodes[name]?.current,
  );
  const all = [...standings.values()];
  return {
    ok: all.every(({ status }) => status !== 'failed'),
    pendingMigrations: pending,
    nodes: all,
    removed,
  };
}

function standingOf(
  warehouse: ProjectWarehouse<Node>,
  node: Node,
  stored: NodeState | undefined,
  stale: string | undefined,
): NodeStanding {
  const { current, failure, pinned } = stored ?? {};
  const failedAudits = current?.audits.filter(({ passed }) => !passed) ?? [];
  const artifacts = Object.entries(current?.artifacts ?? {}).map(([label, id]) => [
    label,
    warehouse.path('segments', id),
  ]);
  return {
    name: node.name,
    kind: node.kind,
    status: failure
      ? 'failed'
      : stale !== undefined
        ? 'stale'
        : current?.noData === undefined
          ? 'fresh'
          : 'no-data',
    reason: failure?.message ?? stale ?? current?.noData ?? null,
    outdated: stale ?? null,
    rows: current ? rowsOf(current.tables[node.tables[0] ?? '']) : null,
    builtAt: current?.builtAt ?? null,
    rolledBack: pinned !== undefined,
    warnings: [
      ...failedAudits.map(({ name, message }) => `audit ${name}: ${message}`),
      ...(current?.notes ?? []),
    ],
    artifacts: Object.fromEntries(artifacts) as Record<string, string>,
  };
}
