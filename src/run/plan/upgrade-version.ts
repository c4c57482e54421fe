import { hash } from '../../hash.js';
import type { Observed } from '../../nodes/build.js';
import type { Node } from '../../nodes/node.js';
import { resultSettings, type SparkSettings } from '../../warehouse/result-settings.js';
import type { Basis, Version } from '../../warehouse/version.js';
import { auditFingerprint, fingerprintOf, tablesRead } from './fingerprint.js';

export interface Present {
  basis: Basis;
  observed: Observed | undefined;
  /** The Spark settings of the project and the profile. */
  declared: SparkSettings;
}

/** Either the version as this release would have recorded it, or why it must be built again. */
export type Upgrade = { version: Version } | { staleReason: string };

/** Keeps a version that an earlier release built, unless a fault that was mended since could have made it wrong. */
export function upgradeVersion(version: Version, node: Node, present: Present): Upgrade {
  if (version.revision === node.revision) return { version };
  const isFormat1 = version.revision === undefined;
  const staleReason =
    (isFormat1 ? whyStaleInFormat1(version, node, present) : undefined) ?? whyRevised(version, node, present);
  if (staleReason !== undefined) return { staleReason };
  const revised = { ...(isFormat1 ? fromFormat1(version, node, present) : version), revision: node.revision };
  return { version: { ...revised, fingerprint: fingerprintOf(revised) } };
}

/** The fingerprints that format 1 gave a node with these inputs. A rollback stored then is pinned to one. */
export function format1Fingerprints(node: Node, stamps: Readonly<Record<string, string>>): string[] {
  return [false, true].map((needsShape) => hash([format1Definition(node), stamps, needsShape]));
}

function whyRevised(version: Version, node: Node, { observed }: Present): string | undefined {
  const revision = version.revision ?? 1;
  if (revision === node.revision) return undefined;
  if (revision < node.revision && node.whyOutdated) return node.whyOutdated(version, observed);
  return 'another release built it, which could give other rows';
}

function whyStaleInFormat1(version: Version, node: Node, { declared }: Present): string | undefined {
  if (version.definition !== format1Definition(node)) return 'its definition or variables changed';
  if (version.noData !== undefined && node.reads.length > 0)
    return 'an earlier release took it to be empty, because an input had no data';
  const unrecorded = Object.keys(resultSettings(declared)).filter((key) => !Object.hasOwn(node.spark, key));
  if (unrecorded.length > 0)
    return `an earlier release built it, and did not record ${unrecorded.join(', ')}`;
  return undefined;
}

/** Format 1 hashed the audits and all of the node's settings into its definition, and knew no other settings. */
function fromFormat1(version: Version, node: Node, { basis }: Present): Version {
  const forAudits = tablesRead(node, 'audits');
  const inputs = Object.entries(version.inputs).filter(([table]) => !forAudits.includes(table));
  return {
    ...version,
    definition: basis.definition,
    settings: basis.settings,
    inputs: Object.fromEntries(inputs),
    // Such a check was shown the new rows alone, so it runs again.
    audited: node.checks.areRowByRow ? auditFingerprint(node, version.inputs) : undefined,
  };
}

export function format1Definition(node: Node): string {
  const definition = node.definitionInFormat1 ?? node.definition;
  return hash([node.kind, [definition, node.audits, node.checks.sql, node.spark]]);
}
