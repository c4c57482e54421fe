import { explainLog, withDriverOutput, yarnLogsHint } from '../../../clients/livy/explain-log.js';
import type { Livy } from '../../../clients/livy/livy.js';
import { FarehouseError } from '../../../errors.js';
import type { Ending } from './batch.js';

const DETAIL_LINES = 200;
/** YARN took the batch's place away, or never found one. */
const CLUSTER_FAULT = /preempted|\*?lost\*? node|No YARN application is found/i;

/** Why a batch ended with no result. */
export async function batchFailure(
  livy: Livy,
  name: string,
  { state, driverOutput }: Pick<Ending, 'state' | 'driverOutput'>,
  signal: AbortSignal,
): Promise<FarehouseError> {
  const log = withDriverOutput(await livy.log(name, signal).catch(() => []), driverOutput);
  const applicationId = await livy.applicationId(name, signal).catch(() => undefined);
  const cause = state === 'dead' || state === 'error' ? explainLog(log) : undefined;
  const text = log.slice(-DETAIL_LINES).join('\n');
  // Somebody meant a kill, unless the log says that the cluster did it.
  const isUnexplained = cause === undefined && state !== 'killed';
  return new FarehouseError(describe(name, state, cause) + yarnLogsHint(applicationId), {
    detail: text || undefined,
    transient: isUnexplained || CLUSTER_FAULT.test(cause ?? text),
  });
}

function describe(name: string, state: string, cause: string | undefined): string {
  if (cause !== undefined) return `The Livy batch failed: ${cause}`;
  const what = state === 'lost' ? 'is unknown to Livy and has gone silent' : `ended as \`${state}\``;
  return `The Livy batch ${name} ${what}, with no result.`;
}
