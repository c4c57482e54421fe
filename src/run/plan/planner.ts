import type { Observed } from '../../nodes/build.js';
import type { Node } from '../../nodes/node.js';
import type { ProjectWarehouse } from '../../project-warehouse.js';
import { describeAt } from '../../project/source-file.js';
import type { Catalog } from '../../warehouse/catalog.js';
import { readSessionSettings, resultSettings, type SparkSettings } from '../../warehouse/result-settings.js';
import { isIntact } from '../../warehouse/segment-files.js';
import type { State } from '../../warehouse/state/state.js';
import { viewsOf, type Basis, type Version } from '../../warehouse/version.js';
import {
  auditFingerprint,
  definitionHash,
  describeChangedInputs,
  describeRedefinition,
  fingerprintOf,
  OBSERVED,
  tablesRead,
  UNTRACKED,
} from './fingerprint.js';
import { createStamper, type Stamped, type Stamper } from './stamps.js';
import { format1Fingerprints, upgradeVersion } from './upgrade-version.js';

export interface Plan {
  basis: Basis;
  fingerprint: string;
  /** The fingerprint of its audits. */
  audited: string;
  observed: Observed | undefined;
  /** The published version as this release would record it, unless its files or tables are gone. */
  previous: Version | undefined;
  /** The same, even if some of them are gone. */
  published: Version | undefined;
  /** Why the published version cannot stay, whatever it was built from. */
  lost: string | undefined;
  /** Why it is never up to date. */
  volatile: string | undefined;
  /** Whether `previous` was built as it would be now, whatever its inputs were. */
  sameDefinition: boolean;
  /** A rollback keeps `previous` in place. */
  isPinned: boolean;
  /** Why it must be built; undefined when its rows are up to date. */
  reason: string | undefined;
  /** Why its audits must run again, though it need not be built. */
  auditReason: string | undefined;
  /** About the tables that it reads. */
  warnings: string[];
  /** Why it cannot be built. */
  refusal: string | undefined;
}

/** The tables that are read from another warehouse. */
interface Elsewhere {
  has(table: string): boolean;
  stampOf: Stamper;
}

/** Decides whether one node is up to date, given what is published now. */
export class Planner {
  private readonly stampOf: Stamper;
  private readonly abandoned = new Map<string, string>();
  private readonly sessionSettings: Promise<SparkSettings>;

  constructor(
    private readonly warehouse: ProjectWarehouse,
    private readonly state: State,
    private readonly catalog: Catalog,
    private readonly signal: AbortSignal,
    private readonly elsewhere?: Elsewhere,
  ) {
    // Read while the first nodes look at HDFS. A failure is left for the first plan.
    this.sessionSettings = readSessionSettings(warehouse.sql({ signal }));
    this.sessionSettings.catch(() => undefined);
    const ownStampOf = createStamper(warehouse, state, signal);
    this.stampOf = (table) => (elsewhere?.has(table) ? elsewhere.stampOf(table) : ownStampOf(table));
    for (const [name, { current }] of Object.entries(state.nodes)) {
      const tables = viewsOf(current);
      for (const table of tables)
        if (!warehouse.project.publishers.has(table)) this.abandoned.set(table, name);
    }
  }

  async plan(node: Node): Promise<Plan> {
    const observed = await node.observe?.(this.warehouse, this.signal, this.state.nodes[node.name]?.current);
    const inputs = await this.stampInputs(node);
    const stamps: Record<string, string> = observed ? { [OBSERVED]: observed.stamp } : {};
    for (const [table, { stamp }] of inputs) stamps[table] = stamp;
    const basis = await this.basisOf(node, stamps);
    const fingerprint = fingerprintOf(basis);
    const audited = auditFingerprint(node, stamps);

    const { pinned } = this.state.nodes[node.name] ?? {};
    const isPinned =
      pinned !== undefined && [fingerprint, ...format1Fingerprints(node, stamps)].includes(pinned);
    const { previous, lost, redefined } = await this.inspectPublished(node, basis, observed);
    const changed = redefined ?? (previous && describeChangedInputs(previous, basis));
    const stale = pinned === undefined ? changed : changed && 'it changed after its rollback';
    const warnings = tablesRead(node, 'build').flatMap((table) => inputs.get(table)?.warning ?? []);
    const volatile = whyVolatile(node, basis);
    const published = previous ?? this.state.nodes[node.name]?.current;
    const reason = lost ?? warnings[0] ?? (isPinned ? undefined : stale) ?? volatile;
    return {
      basis,
      fingerprint,
      audited,
      observed,
      previous,
      published,
      lost,
      volatile,
      sameDefinition: previous !== undefined && redefined === undefined,
      isPinned,
      reason,
      auditReason: isPinned ? undefined : whyAuditAgain(node, published, audited, stamps),
      warnings,
      refusal: this.whyRefused(node) ?? observed?.refusal,
    };
  }

  /** Whether a node's published version has lost files or tables. */
  async isDamaged(name: string): Promise<boolean> {
    const current = this.elsewhere?.has(name) ? undefined : this.state.nodes[name]?.current;
    return current !== undefined && !(await isIntact(this.warehouse, this.catalog, current, this.signal));
  }

  private async stampInputs(node: Node): Promise<Map<string, Stamped>> {
    const inputs = new Map<string, Stamped>();
    for (const table of [...new Set(node.reads.map((read) => read.table))].sort())
      inputs.set(table, await this.stampOf(table));
    return inputs;
  }

  private async basisOf(node: Node, stamps: Record<string, string>): Promise<Basis> {
    const { profile } = this.warehouse;
    const forAudits = tablesRead(node, 'audits');
    return {
      definition: definitionHash(node),
      revision: node.revision,
      settings: resultSettings({ ...profile.spark, ...(await this.sessionSettings), ...node.spark }),
      inputs: Object.fromEntries(Object.entries(stamps).filter(([table]) => !forAudits.includes(table))),
    };
  }

  /** `lost` says why the version cannot stay, and `redefined` why it is not what the node would now build. */
  private async inspectPublished(
    node: Node,
    basis: Basis,
    observed: Observed | undefined,
  ): Promise<{ previous?: Version; lost?: string; redefined?: string }> {
    const { current, staleReason } = this.state.nodes[node.name] ?? {};
    if (!current) return { lost: 'it has never been built' };
    if (await this.isDamaged(node.name))
      return { lost: staleReason ?? 'some of its files or tables are missing' };

    const dropped = viewsOf(current).find((table) => !this.catalog.views.has(table));
    const lost = staleReason ?? (dropped && `${dropped} is missing from the catalog`) ?? observed?.lost;
    const upgrade = upgradeVersion(current, node, {
      basis,
      observed,
      declared: this.warehouse.profile.spark,
    });
    if ('staleReason' in upgrade) return { previous: current, lost, redefined: upgrade.staleReason };
    return { previous: upgrade.version, lost, redefined: describeRedefinition(upgrade.version, basis) };
  }

  /** A table whose node has left the project is never refreshed, so whatever read it would go stale unseen. */
  private whyRefused({ file, reads }: Node): string | undefined {
    const read = reads.find(({ table }) => this.abandoned.has(table));
    if (!read) return undefined;
    const advice = `If ${this.abandoned.get(read.table)} was renamed, use its new name here. Otherwise bring its file back.`;
    const problem = `${read.table} is no longer refreshed, since no node of the project makes it.`;
    return describeAt(file, read.offset, `${problem} ${advice}`);
  }
}

function whyVolatile(node: Node, { inputs }: Basis): string | undefined {
  const untracked = Object.keys(inputs).find((table) => inputs[table] === UNTRACKED);
  return node.volatile ?? (untracked && `it reads ${untracked}, whose changes Farehouse cannot see`);
}

function whyAuditAgain(
  node: Node,
  version: Version | undefined,
  audited: string,
  stamps: Record<string, string>,
): string | undefined {
  if (!version || version.noData !== undefined) return undefined;
  if (version.audited !== audited) return 'its audits, or tables that they read, changed';
  const untracked = tablesRead(node, 'audits').find((table) => stamps[table] === UNTRACKED);
  return (
    node.checks.volatile ?? (untracked && `an audit reads ${untracked}, whose changes Farehouse cannot see`)
  );
}
