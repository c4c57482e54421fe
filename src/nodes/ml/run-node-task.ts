import { dirname } from 'node:path/posix';
import * as z from 'zod';
import { FarehouseError } from '../../errors.js';
import type { BuildContext, Built } from '../build.js';
import { runJob } from './jobs/job-runner.js';
import { batchConf } from './jobs/launch.js';
import type { Task, TaskResult } from './jobs/task.js';
import type { MlFile } from './ml-node.js';

const measure = z.number().nullable();

/** What training and applying both report. */
export const scoredSchema = z.object({
  seconds: z.number(),
  metrics: z.array(
    z.object({
      split: z.string(),
      metric: z.string(),
      value: measure,
      naive_value: measure,
      row_count: z.int(),
      // A batch of an earlier release may be picked up.
      lower: measure.optional(),
      upper: measure.optional(),
    }),
  ),
  predictions: z.object({
    rows: z.int(),
    columns: z.array(z.object({ name: z.string(), type: z.string() })),
  }),
});

export interface NodeTask {
  rows: number;
  task: (scratch: string) => Promise<Task>;
  /** `adopt` moves a directory of the task's output among the segments, and gives its id. */
  done: (result: unknown, adopt: (part: string) => Promise<string>) => Promise<Built>;
  noData: (reason: string) => Promise<Built>;
}

/** Runs a node's task in Livy. A failure is thrown with its place in the node's file. */
export function runNodeTask(
  file: MlFile,
  context: BuildContext,
  { rows, task, done, noData }: NodeTask,
): Promise<Built> {
  const { warehouse, segments, signal, progress, log } = context;
  // The fingerprint cannot tell whether such a table has changed since an earlier run.
  const isUntracked = Object.values(context.inputs).includes('untracked');
  return runJob(warehouse, signal, {
    node: file.name,
    key: isUntracked ? context.run : context.fingerprint,
    launch: { conf: batchConf(warehouse.profile, file.spark, rows) },
    task,
    progress,
    log,
    collect(result, output) {
      if (result.status === 'failed') throw taskFailure(file, result);
      if (result.status === 'no-data') return noData(result.message);
      progress('publishing');
      return done(result, async (part) => {
        const id = segments.allocate(`${file.name}_${part}`);
        await warehouse.hdfs.mkdirs(dirname(segments.path(id)), { signal });
        await warehouse.hdfs.rename(`${output}/${part}`, segments.path(id), { signal });
        return id;
      });
    },
  });
}

export function taskFailure(
  file: MlFile,
  { message, path, detail }: Extract<TaskResult, { status: 'failed' }>,
): FarehouseError {
  return new FarehouseError(path ? file.describeAt(path, message) : message, { detail });
}

export async function predictionsTable(
  id: string,
  { columns, rows }: z.infer<typeof scoredSchema>['predictions'],
  { segments }: BuildContext,
): Promise<Built['tables'][string]> {
  return { columns, segments: [{ ...(await segments.register(id, columns)), rows }] };
}
