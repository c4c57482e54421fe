import type { Node } from '../project/node.js';
import type { Project } from '../project/project.js';
import { projectStatus, type NodeStanding } from '../run/status.js';
import { listRuns, type RunRecord } from '../warehouse/history.js';
import { readState } from '../warehouse/state.js';
import type { Version } from '../warehouse/version.js';
import type { Warehouse } from '../warehouse/warehouse.js';

const RECENT_RUNS = 10;

/** A file whose rows are in a source as it is published. */
export interface FileFacts {
  name: string;
  bytes: number;
  rows: number;
  rejects: number;
}

export interface NodeFacts {
  node: Node;
  standing: NodeStanding;
  /** The published version. */
  version: Version | undefined;
  /** Empty unless it is a source. */
  files: readonly FileFacts[];
}

/** All that the report knows without a query. */
export interface Facts {
  project: Project;
  namespace: string | undefined;
  readAt: Date;
  /** In the project's order. */
  nodes: ReadonlyMap<string, NodeFacts>;
  /** Newest first. */
  runs: readonly RunRecord[];
}

export async function readFacts(warehouse: Warehouse, signal: AbortSignal): Promise<Facts> {
  const { project } = warehouse;
  const [status, state, runs] = await Promise.all([
    projectStatus(warehouse, signal),
    readState(warehouse, signal),
    listRuns(warehouse, { limit: RECENT_RUNS, signal }),
  ]);
  const nodes = status.nodes.flatMap((standing): NodeFacts[] => {
    const node = project.nodes.get(standing.name);
    const version = state.nodes[standing.name]?.current;
    return node ? [{ node, standing, version, files: [] }] : [];
  });
  return {
    project,
    namespace: warehouse.namespace.name,
    readAt: new Date(),
    nodes: new Map(nodes.map((one) => [one.node.name, one])),
    runs,
  };
}
