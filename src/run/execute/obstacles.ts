import type { Node } from '../../nodes/node.js';
import { ancestorFinder } from '../../project/graph.js';
import { mainTable } from '../../project/node.js';
import { partitionedInputs } from '../../project/partitioned-inputs.js';
import { selectNodes } from '../../project/select-nodes.js';
import { rowsOf } from '../../warehouse/version.js';
import { hasPeriodQueries } from '../partitions/published-partitions.js';
import type { NodeResult } from '../result.js';
import type { NodeRun, Outcome, Run } from './run.js';

/** A blocked node names at most this many of the nodes that failed before it. */
const FAILURES_NAMED = 5;

/** What the failures of a run keep from being built. */
export class Obstacles {
  /** By node: what failed, so that nothing which reads it may go on. */
  private readonly causes = new Map<string, string>();
  /** By node: what it waits for, and so all that reads it. */
  private readonly awaited = new Map<string, string>();
  private readonly stoppedAncestors: (name: string) => string[];

  constructor(private readonly run: Run) {
    this.stoppedAncestors = ancestorFinder(
      run.warehouse.project,
      (name) => this.causes.has(name),
      FAILURES_NAMED,
    );
    this.awaitExcludedTraining();
  }

  /** Leaving training for another time is no failure, so what reads a model that was never trained waits for it. */
  private awaitExcludedTraining(): void {
    const { warehouse, options, publishedOf } = this.run;
    const excluded = options.exclude?.length ? selectNodes(warehouse.project, options.exclude) : [];
    for (const { name, runsInBatch } of excluded)
      if (runsInBatch && !publishedOf(name)) this.awaited.set(name, `${name}, which this run leaves out`);
  }

  /** Why the node must be left alone, if it must. */
  before(node: Node): string | undefined {
    const { warehouse, publishedOf, heldUp } = this.run;
    const { parents, publishers } = warehouse.project;
    const failed = this.stoppedAncestors(node.name).map((name) => this.causes.get(name));
    if (failed.length > 0) return `${[...new Set(failed)].join(', ')} failed`;

    // A node that reads by period leaves just those periods alone.
    const byPeriod =
      hasPeriodQueries(node) || node.takesAnyPeriods ? partitionedInputs(node, publishers) : [];
    const isReadWhole = (name: string): boolean =>
      !byPeriod.includes(name) && node.reads.some(({ table }) => table === name);
    const partly = parents.get(node.name)?.find((name) => heldUp.get(name)?.length && isReadWhole(name));
    if (partly !== undefined) {
      this.causes.set(node.name, `periods of ${partly}`);
      return `periods of ${partly} failed`;
    }
    const unbuilt = parents.get(node.name)?.find((name) => !publishedOf(name) && !this.awaited.has(name));
    return unbuilt && `${unbuilt} has never been built. Run \`farehouse run +${node.name}\`.`;
  }

  /** What a node that it reads is waiting for, if one is. */
  awaitedBy(node: Node): string | undefined {
    const parents = this.run.warehouse.project.parents.get(node.name) ?? [];
    return parents.map((name) => this.awaited.get(name)).find((awaited) => awaited !== undefined);
  }

  record({ name, status, awaited }: NodeResult): void {
    if (awaited !== undefined) this.awaited.set(name, awaited);
    if (status === 'failed' && !this.run.heldUp.has(name)) this.causes.set(name, name);
  }
}

/** The outcome of a node that is left as it is until something has come. */
export function waitFor({ run, node }: Pick<NodeRun, 'run' | 'node'>, awaited: string): Outcome {
  const { current, failure } = run.writer.node(node.name);
  if (failure) run.writer.update(node.name, { failure: undefined });
  const rows = current ? (node.rowsOf?.(current) ?? rowsOf(current.tables[mainTable(node)])) : null;
  return { status: 'waiting', rows, message: `waiting for ${awaited}`, awaited };
}
