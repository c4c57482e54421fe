import * as z from 'zod';
import type { DocumentFormat } from '../../../warehouse/document.js';
import type { Column } from '../../../warehouse/version.js';
import type { TrainSpec } from '../train-spec.js';

/** Parquet directories, as Spark names them. */
export interface Input {
  paths: string[];
  columns: Column[];
  rows: number;
}

/** What the driver is asked to do. `driver/job.py` has the same shapes. */
export type Task = { input: Input } & (
  | { action: 'train'; spec: TrainSpec }
  | { action: 'scale'; spec: TrainSpec; percents: readonly number[] }
  | { action: 'apply'; model: string; where?: string; split?: string; key?: readonly string[] }
);

const remedy = 'Delete its folder, and run again.';

export const taskFormat: DocumentFormat<{ key: string }> = {
  label: 'ML task',
  format: 1,
  schema: z.object({ key: z.string() }),
  remedy,
};

const resultSchema = z.discriminatedUnion('status', [
  z.looseObject({ status: z.literal('done'), seconds: z.number() }),
  z.object({ status: z.literal('no-data'), message: z.string() }),
  z.object({
    status: z.literal('failed'),
    message: z.string(),
    /** The place in the node's file that is at fault. */
    path: z.array(z.string()).optional(),
    detail: z.string().optional(),
  }),
]);

export type TaskResult = z.infer<typeof resultSchema>;

export const resultFormat: DocumentFormat<TaskResult> = {
  label: 'result of an ML task',
  format: 1,
  schema: resultSchema,
  remedy,
};
