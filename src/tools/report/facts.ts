import { readScaling, type Scaling } from '../../nodes/ml/scaling.js';
import type { FileTally, Node } from '../../nodes/node.js';
import type { ProjectWarehouse } from '../../project-warehouse.js';
import { nodeNamed } from '../../project/graph.js';
import type { Project } from '../../project/project.js';
import { projectStatus, type NodeStanding } from '../../run/status.js';
import { listRuns, type RunRecord } from '../../warehouse/history.js';
import { readState } from '../../warehouse/state/read-state.js';
import type { Version } from '../../warehouse/version.js';

const RECENT_RUNS = 10;

export interface NodeFacts {
  node: Node;
  standing: NodeStanding;
  /** The published version. */
  version: Version | undefined;
  /** Empty unless files are loaded into it. */
  files: readonly FileTally[];
  /** What `farehouse scale` last measured. */
  scaling: Scaling | undefined;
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

export async function readFacts(warehouse: ProjectWarehouse<Node>, signal: AbortSignal): Promise<Facts> {
  const { project } = warehouse;
  const [status, state, runs] = await Promise.all([
    projectStatus(warehouse, signal),
    readState(warehouse, signal),
    listRuns(warehouse, { limit: RECENT_RUNS, signal }),
  ]);
  const nodes = await Promise.all(
    status.nodes.map(async (standing): Promise<NodeFacts> => {
      const node = nodeNamed(project, standing.name);
      const version = state.nodes[node.name]?.current;
      const files = version && node.filesOf ? await node.filesOf(version) : [];
      const scaling = node.hasScores && version ? await readScaling(warehouse, node.name, signal) : undefined;
      return { node, standing, version, files, scaling };
    }),
  );
  return {
    project,
    namespace: warehouse.namespace.name,
    readAt: new Date(),
    nodes: new Map(nodes.map((one) => [one.node.name, one])),
    runs,
  };
}
