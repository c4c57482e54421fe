import { UsageError } from '../../errors.js';
import { pendingMigrations } from '../../migrate/migrations.js';
import type { Node } from '../../nodes/node.js';
import { ProjectWarehouse } from '../../project-warehouse.js';
import { mainTable } from '../../project/node.js';
import { quoteIdentifier } from '../../sql/quote.js';
import type { Namespace } from '../../warehouse/namespace.js';
import { periodsOf } from '../../warehouse/partitions/store.js';
import type { NodeState, State } from '../../warehouse/state/state.js';
import { readState } from '../../warehouse/state/read-state.js';
import { isPartitioned, rowsOf, type TableVersion } from '../../warehouse/version.js';
import { createStamper, type Stamper } from '../plan/stamps.js';
import type { NodeResult } from '../result.js';
import { findDiffering } from './find-differing.js';

/** What a run in a namespace takes from production. It was settled when the run began. */
export interface Deferral {
  /** By name: the nodes that are read from production, as they stood there. */
  nodes: ReadonlyMap<string, NodeState>;
  /** Production has applied every migration, so their tables are read there too, and the namespace applies none. */
  hasMigrations: boolean;
  /** Whether a table is read from production. */
  has(table: string): boolean;
  stampOf: Stamper;
  /** For builds and audits: the namespace, except that those tables have production's names. Nothing publishes with it. */
  reader: ProjectWarehouse<Node>;
}

/** Of production it only reads the state and the ledger, which need no lock. `forced` nodes count as different. */
export async function withDeferral<T>(
  warehouse: ProjectWarehouse<Node>,
  { forced, signal }: { forced: readonly Node[]; signal: AbortSignal },
  work: (deferral: Deferral) => Promise<T>,
): Promise<T> {
  requireNamespace(warehouse.namespace.name);
  const { project } = warehouse;
  const production = warehouse.production();
  let reader: ProjectWarehouse<Node> | undefined;
  try {
    const [state, pending] = await Promise.all([
      readState(production, signal),
      pendingMigrations(production, signal),
    ]);
    requireBuilt(state);
    const hasMigrations = pending.length === 0;
    const differing = await findDiffering({ warehouse, production, state, hasMigrations, forced, signal });
    const nodes = new Map(
      Object.entries(state.nodes).filter(([name]) => project.nodes.has(name) && !differing.has(name)),
    );
    const has = (table: string): boolean => {
      const publisher = project.publishers.get(table);
      return publisher ? nodes.has(publisher.name) : hasMigrations;
    };
    reader = new ReadingProduction(warehouse, has);
    return await work({
      nodes,
      hasMigrations,
      has,
      stampOf: createStamper(production, state, signal),
      reader,
    });
  } finally {
    await Promise.all([production.close(), reader?.close()]);
  }
}

/** The namespace's state, with production's in the place of each deferred node's. */
export function withDeferred(state: State, deferral: Deferral | undefined): State {
  return deferral ? { ...state, nodes: { ...state.nodes, ...Object.fromEntries(deferral.nodes) } } : state;
}

/** Production's table as someone else's, which is read by its public name and never by its segments. */
export function byPublicName(name: string, table: TableVersion): TableVersion {
  if (table.inCatalog !== undefined || !isPartitioned(table)) return { ...table, inCatalog: name };
  const periods = periodsOf(table.layout);
  const segments = table.segments.map(({ partition, ...segment }) => {
    const where = `${quoteIdentifier(table.layout.by)} = ${periods.sqlStart(partition.period).literal}`;
    return { ...segment, partition: { ...partition, picked: { where, names: [], folders: [] } } };
  });
  return { ...table, segments, inCatalog: name };
}

export function deferredResult(node: Node, { current }: NodeState): NodeResult {
  const { name, kind } = node;
  const rows = current ? (node.rowsOf?.(current) ?? rowsOf(current.tables[mainTable(node)])) : null;
  return { name, kind, status: 'unchanged', rows, seconds: 0, message: 'as in production', deferred: true };
}

export function requireNamespace(name: string | undefined): void {
  if (name === undefined)
    throw new UsageError(
      '--defer builds in a namespace and reads the rest from production. Add --namespace NAME.',
    );
}

function requireBuilt({ nodes }: State): void {
  if (Object.values(nodes).some(({ current }) => current)) return;
  throw new UsageError(
    'Production has published nothing, so there is nothing to defer to. Choose its cluster with --profile, or leave out --defer.',
  );
}

/** It names production's public views and never its segments, which a run there may sweep at any time. */
class ReadingProduction extends ProjectWarehouse<Node> {
  override readonly namespace: Namespace;

  constructor(
    { project, profile, namespace }: ProjectWarehouse<Node>,
    isDeferred: (table: string) => boolean,
  ) {
    super(project, profile, namespace.name);
    this.namespace = {
      ...namespace,
      database: (name, table) =>
        table !== undefined && isDeferred(`${name}.${table}`.toLowerCase())
          ? name
          : namespace.database(name, table),
      table: (name) => (isDeferred(name.toLowerCase()) ? name : namespace.table(name)),
    };
  }
}
