import { randomBytes, randomInt } from 'node:crypto';
import { KerberosError } from '../../clients/auth/kerberos/kerberos-error.js';
import { FarehouseError } from '../../errors.js';
import type { Node } from '../../nodes/node.js';
import type { ProjectWarehouse } from '../../project-warehouse.js';
import { avroCheck } from './avro-check.js';
import type { Check, Examination } from './check.js';
import { datanodeCheck, namenodeCheck } from './hdfs-checks.js';
import { livyCheck } from './livy-check.js';
import { sparkReadCheck, sparkWriteCheck, thriftCheck } from './spark-checks.js';
import { usesXgboost, xgboostCheck } from './xgboost-check.js';

const CHECKS = [
  namenodeCheck,
  datanodeCheck,
  thriftCheck,
  sparkReadCheck,
  sparkWriteCheck,
  avroCheck,
  livyCheck,
];

/** An item of `doctor --json`. */
export interface Finding {
  name: string;
  status: 'ok' | 'failed' | 'skipped';
  seconds: number;
  message: string;
  /** What to do about a failure. */
  fix: string | null;
}

export interface ExamineOptions {
  signal: AbortSignal;
  /** Called in the order of the checks. `detail` is a log or a stack. */
  onFinding?: (finding: Finding, detail?: string) => void;
}

/** Sends one file through every service. It takes no lock, touches no table and removes what it makes. */
export async function examine(
  warehouse: ProjectWarehouse<Node>,
  { signal, onFinding }: ExamineOptions,
): Promise<Finding[]> {
  const id = `farehouse_doctor_${randomBytes(6).toString('hex')}`;
  const dir = `${warehouse.namespace.root}/${id}`;
  const slope = randomInt(2, 1000);
  const text = [1, 2, 3, 4].map((x) => `${x},${slope * x + 1}\n`).join('');
  const examination = { warehouse, signal, id, dir, file: `${dir}/points.csv`, text, slope };
  const findings: Finding[] = [];
  try {
    for (const check of usesXgboost(warehouse) ? [...CHECKS, xgboostCheck] : CHECKS) {
      const { detail, ...finding } = await attempt(check, examination, findings);
      findings.push(finding);
      onFinding?.(finding, detail);
    }
  } finally {
    if (findings[0]?.status === 'ok')
      await warehouse.hdfs.remove(dir, { signal: AbortSignal.timeout(10_000) }).catch(() => undefined);
  }
  return findings;
}

async function attempt(
  check: Check,
  examination: Examination,
  earlier: readonly Finding[],
): Promise<Finding & { detail?: string }> {
  const { name } = check;
  const unmet = earlier.find((other) => check.needs.includes(other.name) && other.status !== 'ok');
  const skipped = check.unused?.(examination.warehouse) ?? (unmet && `needs ${unmet.name}`);
  if (skipped !== undefined) return { name, status: 'skipped', seconds: 0, message: skipped, fix: null };
  const started = performance.now();
  const seconds = (): number => Math.round(performance.now() - started) / 1000;
  try {
    const message = await check.run(examination);
    if (typeof message !== 'string')
      return { name, status: 'skipped', seconds: seconds(), message: message.skipped, fix: null };
    return { name, status: 'ok', seconds: seconds(), message, fix: null };
  } catch (error) {
    examination.signal.throwIfAborted();
    if (!(error instanceof FarehouseError)) throw error;
    const { message, detail } = error;
    return {
      name,
      status: 'failed',
      seconds: seconds(),
      message,
      fix: fixFor(check, examination.warehouse, error),
      detail,
    };
  }
}

function fixFor(
  { service, fixes, labFix }: Check,
  { profile, project }: ProjectWarehouse,
  error: FarehouseError,
): string | null {
  const { message } = error;
  if (error instanceof KerberosError) return error.cure;
  if (Object.hasOwn(project.settings.profiles, profile.name) || /Cannot modify|CANNOT_MODIFY/.test(message))
    return fixes.find(([pattern]) => pattern.test(message))?.[1] ?? null;
  // The lab has no profile to correct.
  if (labFix !== undefined) return labFix;
  return profile.datanodes
    ? `See that the lab at FAREHOUSE_LAB_HOST is up, and that the port of its ${service} is forwarded. \`farehouse lab logs ${service}\`, run there, shows its log.`
    : `Read \`farehouse lab logs ${service}\` and see that the disk has room. \`farehouse lab down\` and then \`farehouse lab up\` restart the lab and keep its data.`;
}
