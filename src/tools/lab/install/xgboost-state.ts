import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Lab } from '../config/lab.js';
import { partDir } from '../config/software.js';
import { isWritable } from './is-writable.js';

export type Software = Pick<Lab, 'software' | 'spark'>;
type Outcome = 'installed' | 'failed';

/** Written when the install has ended, beside the Python that it went into. */
export function xgboostStamp({ software, spark }: Software, outcome: Outcome): string {
  return join(partDir(software, spark), `xgboost.${outcome}`);
}

export function xgboostState(lab: Software): Outcome | 'read-only' | 'untried' {
  if (existsSync(xgboostStamp(lab, 'installed'))) return 'installed';
  if (!isWritable(partDir(lab.software, lab.spark))) return 'read-only';
  return existsSync(xgboostStamp(lab, 'failed')) ? 'failed' : 'untried';
}
