import { createHash } from 'node:crypto';
import { migratedTableStamp } from '../migrate/migrations.js';
import type { Node } from '../nodes/node.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { ancestorsOf, descendantsOf } from '../project/graph.js';
import type { Project } from '../project/project.js';
import type { Observed } from '../nodes/build.js';
import { isIntact, type Catalog } from '../warehouse/catalog.js';
import type { State } from '../warehouse/state.js';

export interface Plan {
  fingerprint: string;
  /** The hash of the definition. */
  definition: string;
  inputs: Record<string, string>;
  observed: Observed | undefined;
  /** Why it must be built; undefined when it is up to date. */
  reason: string | undefined;
  /** Set when every source it descends from has no data: the reason. */
  starved: string | undefined;
  /** A node with other sources reads it, so its tables must exist even when it is starved. */
  needsShape: boolean;
}

/** The key of `Plan.inputs` for what a node observes. */
const OBSERVED = 'files';

/** Decides whether one node is up to date, given what is published now. */
export class Planner {
  private readonly stamps = new Map<string, Promise<string | undefined>>();
  private readonly sources = new Map<string, string[]>();
  private readonly project: Project;

  constructor(
    private readonly warehouse: ProjectWarehouse<Node>,
    private readonly state: State,
    private readonly catalog: Catalog,
    private readonly signal: AbortSignal,
  ) {
    this.project = warehouse.project;
  }

  async plan(node: Node): Promise<Plan> {
    const observed = await node.observe?.(this.warehouse, this.signal);
    const inputs: Record<string, string> = observed ? { [OBSERVED]: observed.stamp } : {};
    let volatile = node.volatile;
    for (const table of [...new Set(node.reads.map((read) => read.table))].sort()) {
      const stamp = await this.stampOf(table);
      inputs[table] = stamp ?? 'untracked';
      if (stamp === undefined) volatile ??= `it reads ${table}, whose changes Farehouse cannot see`;
    }
    const sources = this.sourcesOf(node.name);
    const isStarved =
      node.kind !== 'source' &&
      sources.length > 0 &&
      sources.every((name) => this.state.nodes[name]?.current?.noData);
    const starved = isStarved
      ? `${sources.join(' and ')} ${sources.length === 1 ? 'has' : 'have'} no data`
      : undefined;
    const needsShape =
      isStarved &&
      [...descendantsOf(this.project, node.name)].some(
        (name) => this.sourcesOf(name).length > sources.length,
      );

    const definition = hash([node.kind, node.definition]);
    const fingerprint = hash([definition, inputs, needsShape]);
    const plan = { fingerprint, definition, inputs, observed, starved, needsShape };
    return { ...plan, reason: this.reasonFor(node, plan, isStarved ? undefined : volatile) };
  }

  private reasonFor(
    node: Node,
    plan: Omit<Plan, 'reason'>,
    volatile: string | undefined,
  ): string | undefined {
    const { current, pinned, doubt } = this.state.nodes[node.name] ?? {};
    if (!current) return 'it has never been built';
    if (doubt !== undefined) return doubt;
    const dropped = Object.keys(current.tables).find((table) => !this.catalog.views.has(table));
    if (dropped !== undefined) return `${dropped} is missing from the catalog`;
    if (!isIntact(this.catalog, current)) return 'some of its files or tables are missing';
    if (pinned === plan.fingerprint) return undefined;
    if (pinned !== undefined) return 'it changed after its rollback';
    if (current.definition !== plan.definition) return 'its definition or variables changed';
    const changed = Object.keys(plan.inputs).filter((key) => plan.inputs[key] !== current.inputs[key]);
    if (changed.length > 0)
      return `${changed.map((key) => (key === OBSERVED ? 'its files' : key)).join(', ')} changed`;
    return current.fingerprint === plan.fingerprint ? volatile : 'what reads it changed';
  }

  private stampOf(table: string): Promise<string | undefined> {
    const parent = this.project.publishers.get(table);
    if (parent) return Promise.resolve(this.state.nodes[parent.name]?.current?.id ?? 'unbuilt');
    const stamp = this.stamps.get(table) ?? migratedTableStamp(this.warehouse, table, this.signal);
    this.stamps.set(table, stamp);
    return stamp;
  }

  private sourcesOf(name: string): string[] {
    const isSource = (other: string): boolean => this.project.nodes.get(other)?.kind === 'source';
    const sources = this.sources.get(name) ?? [name, ...ancestorsOf(this.project, name)].filter(isSource);
    this.sources.set(name, sources);
    return sources;
  }
}

/** JSON that can hold a variable too large for a number. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) => (typeof item === 'bigint' ? String(item) : item));
}

function hash(value: unknown): string {
  return createHash('sha256').update(toJson(value)).digest('hex').slice(0, 32);
}
