import { KINDS } from '../../nodes/kinds.js';
import type { Node } from '../../nodes/node.js';
import type { ProjectWarehouse } from '../../project-warehouse.js';
import type { Project } from '../../project/project.js';
import { readSessionSettings, resultSettings, type SparkSettings } from '../../warehouse/result-settings.js';
import type { State } from '../../warehouse/state/state.js';
import type { Version } from '../../warehouse/version.js';
import { auditFingerprint, definitionHash, describeRedefinition, tablesRead } from '../plan/fingerprint.js';
import { createStamper, type Stamper } from '../plan/stamps.js';
import { format1Definition } from '../plan/upgrade-version.js';
import { extentOf } from './extent.js';

export interface Comparison {
  /** The namespace. */
  warehouse: ProjectWarehouse<Node>;
  production: ProjectWarehouse<Node>;
  /** Production's. */
  state: State;
  /** Whether production has applied every migration. */
  hasMigrations: boolean;
  forced: readonly Node[];
  signal: AbortSignal;
}

/** The nodes that the namespace must build itself. One that is merely stale in production is no different. */
export async function findDiffering(comparison: Comparison): Promise<Set<string>> {
  const { warehouse, production, state, hasMigrations, forced, signal } = comparison;
  const { project, profile } = warehouse;
  const session = { ...profile.spark, ...(await readSessionSettings(warehouse.sql({ signal }))) };
  const stampOf = createStamper(production, state, signal);
  // Without files of its own, a node that is loaded would only come out empty.
  const differing = new Set(forced.filter((node) => node.filesOf === undefined).map(({ name }) => name));
  const isOwnTable = (table: string): boolean => {
    const publisher = project.publishers.get(table);
    if (publisher) return differing.has(publisher.name);
    return !hasMigrations && project.databases.has(table.slice(0, table.indexOf('.')));
  };

  for (const node of project.nodes.values()) {
    const published = state.nodes[node.name]?.current;
    const differs =
      !published ||
      tablesRead(node, 'build').some(isOwnTable) ||
      isRedefined(node, published, session) ||
      (published.extent !== undefined && published.extent !== extentOf(node)) ||
      (await hasOtherAudits(node, published, stampOf)) ||
      (await hasOwnData(node, comparison));
    if (differs) differing.add(node.name);
  }
  return withUnreadable(differing, project);
}

function isRedefined(node: Node, published: Version, session: SparkSettings): boolean {
  if (published.revision === undefined) return published.definition !== format1Definition(node);
  const settings = resultSettings({ ...session, ...node.spark });
  return (
    describeRedefinition(published, { definition: definitionHash(node), settings, inputs: {} }) !== undefined
  );
}

/** A node that is loaded from files would be empty in the namespace, and its new audits would have nothing to judge. */
async function hasOtherAudits(node: Node, { audited }: Version, stampOf: Stamper): Promise<boolean> {
  if (audited === undefined || node.filesOf !== undefined) return false;
  const stamps: Record<string, string> = {};
  for (const table of tablesRead(node, 'audits')) stamps[table] = (await stampOf(table)).stamp;
  return audited !== auditFingerprint(node, stamps);
}

/** Whether files were loaded for it in the namespace. */
async function hasOwnData(node: Node, { warehouse, signal }: Comparison): Promise<boolean> {
  const kind = node.filesOf && KINDS.find(({ name }) => name === node.kind);
  return (await kind?.storageOf?.(warehouse, node.name, signal))?.irreplaceable !== undefined;
}

/** Only tables can be read from production. A node that is read as a whole, as a trained model is, is built too. */
function withUnreadable(differing: Set<string>, { nodes, publishers }: Project<Node>): Set<string> {
  for (const name of differing) {
    for (const { table } of nodes.get(name)?.reads ?? []) {
      const publisher = publishers.get(table);
      if (publisher && !publisher.tables.includes(table)) differing.add(publisher.name);
    }
  }
  return differing;
}
