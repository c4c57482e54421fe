import * as dagre from '@dagrejs/dagre';

interface DagreGraph {
  setGraph(options: object): this;
  setNode(name: string, box: object): void;
  setEdge(from: string, to: string, options: object): void;
  edge(from: string, to: string): { points: { x: number; y: number }[] };
}

/** The slice of dagre in use. Its own declarations do not resolve under Node's module rules. */
export const { Graph, layout } = dagre as unknown as {
  Graph: new () => DagreGraph;
  layout: (graph: DagreGraph) => void;
};
