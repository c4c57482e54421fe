import { hash } from '../../hash.js';
import type { Node } from '../../nodes/node.js';
import type { Basis } from '../../warehouse/version.js';

/** The key among a version's inputs for what its node observes. */
export const OBSERVED = 'files';
/** The stamp of a table whose changes cannot be seen. */
export const UNTRACKED = 'untracked';

export function fingerprintOf({ definition, revision, settings, inputs }: Basis): string {
  const sortedInputs = Object.entries(inputs).sort(([a], [b]) => (a < b ? -1 : 1));
  return hash([definition, revision, settings, sortedInputs]);
}

export function definitionHash(node: Node): string {
  return hash([node.kind, node.definition]);
}

/** `stamps` has those of the tables that the audits read, and may have more. */
export function auditFingerprint(node: Node, stamps: Readonly<Record<string, string>>): string {
  const read = tablesRead(node, 'audits').map((table) => stamps[table]);
  return hash([node.audits, node.checks.sql, node.ownAudits?.definition, read]);
}

/** Sorted. A table that both read counts for the build. */
export function tablesRead(node: Node, by: 'build' | 'audits'): string[] {
  const forBuild = new Set(node.reads.filter(({ forAudit }) => !forAudit).map(({ table }) => table));
  const all = [...new Set(node.reads.map(({ table }) => table))].sort();
  return all.filter((table) => forBuild.has(table) === (by === 'build'));
}

/** What differs between two bases, other than the inputs. */
export function describeRedefinition(before: Basis, now: Basis): string | undefined {
  if (before.definition !== now.definition) return 'its definition or variables changed';
  const settings = changedKeys(before.settings ?? {}, now.settings ?? {});
  return settings.length > 0 ? `${settings.join(', ')} changed` : undefined;
}

export function describeChangedInputs(before: Basis, now: Basis): string | undefined {
  const names = changedKeys(before.inputs, now.inputs).map((key) => (key === OBSERVED ? 'its files' : key));
  return names.length > 0 ? `${names.join(', ')} changed` : undefined;
}

function changedKeys(before: Record<string, string>, now: Record<string, string>): string[] {
  return Object.keys({ ...now, ...before }).filter((key) => before[key] !== now[key]);
}
