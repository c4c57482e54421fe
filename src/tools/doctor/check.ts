import type { Node } from '../../nodes/node.js';
import type { ProjectWarehouse } from '../../project-warehouse.js';

/** What the checks share: a scratch directory in HDFS, and the file that goes through every service. */
export interface Examination {
  warehouse: ProjectWarehouse<Node>;
  signal: AbortSignal;
  /** Fit for a name in HDFS, Hive and Livy. */
  id: string;
  dir: string;
  /** The path of `text`, once the DataNode check has written it. */
  file: string;
  /** `x,y` points on a line of this slope. It is random, so that no older result can pass for this one. */
  text: string;
  slope: number;
}

export interface Check {
  name: string;
  /** The checks that must have passed. */
  needs: string[];
  /** Why the check does not apply, if it does not. */
  unused?(warehouse: ProjectWarehouse<Node>): string | undefined;
  /** Returns what it saw, or what is absent that only some projects need. */
  run(examination: Examination): Promise<string | { skipped: string }>;
  /** The lab's service whose log explains a failure. */
  service: string;
  /** What to do on the lab, where that service's log is no help. */
  labFix?: string;
  /** What to do on a real cluster, by the error's text. The first that matches is given. */
  fixes: [RegExp, string][];
}

export const ANYTHING = /^/;
export const UNTRUSTED: [RegExp, string] = [
  /certificate|CERT/,
  "Set `ca_file` in the profile to the PEM file of the cluster's CA, and use the host name that is in the server's certificate.",
];
export const KERBEROS: [RegExp, string] = [
  /requires Kerberos/,
  'Add `kerberos: true` to the profile, and run `kinit`.',
];
export const NOT_SIGNED_IN: [RegExp, string] = [
  /\b401\b|HTTP 403|answered 403|sign in|refused the user|authenticat/i,
  'Set `user` and `password` in the profile.',
];
