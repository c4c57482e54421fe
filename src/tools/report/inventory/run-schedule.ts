import type { Project } from '../../../project/project.js';
import type { NodeRecord, RunRecord } from '../../../warehouse/history.js';

/** A node's work, in seconds since the run began. */
export interface Span {
  node: NodeRecord;
  start: number;
  end: number;
}

/** The run's nodes by their start. One whose start was not recorded is put straight after its inputs. */
export function spansOf({ nodes }: RunRecord, { parents }: Pick<Project, 'parents'>): Span[] {
  const spans = new Map<string, Span>();
  // The record has each node after those that it reads.
  for (const node of nodes) {
    const inputEnds = (parents.get(node.name) ?? []).map((name) => spans.get(name)?.end ?? 0);
    const start = node.start ?? Math.max(0, ...inputEnds);
    spans.set(node.name, { node, start, end: start + node.seconds });
  }
  return [...spans.values()].sort((a, b) => a.start - b.start);
}

interface Chain {
  seconds: number;
  last?: Span;
  before?: Chain;
}

/** Of all the chains in which each node reads the one before, the one that took longest. */
export function criticalPath(spans: readonly Span[], { parents }: Pick<Project, 'parents'>): Span[] {
  const byName = new Map(spans.map((span) => [span.node.name, span]));
  const chains = new Map<string, Chain>();
  const longest = (names: Iterable<string>): Chain | undefined =>
    [...names].flatMap((name) => chains.get(name) ?? []).sort((a, b) => b.seconds - a.seconds)[0];
  // The graph has each node after its parents. One that the run left out passes its chain on.
  for (const name of new Set([...parents.keys(), ...byName.keys()])) {
    const before = longest(parents.get(name) ?? []);
    const last = byName.get(name);
    chains.set(name, { seconds: (before?.seconds ?? 0) + (last?.node.seconds ?? 0), last, before });
  }
  const path: Span[] = [];
  for (let chain = longest(chains.keys()); chain; chain = chain.before) if (chain.last) path.push(chain.last);
  return path.reverse();
}

/** As few rows as hold these spans with none overlapping. */
export function lanesOf(spans: readonly Span[]): Span[][] {
  const lanes: Span[][] = [];
  for (const span of spans) {
    // Times are rounded to the millisecond.
    const free = lanes.find((lane) => (lane.at(-1)?.end ?? 0) <= span.start + 0.002);
    if (free) free.push(span);
    else lanes.push([span]);
  }
  return lanes;
}
