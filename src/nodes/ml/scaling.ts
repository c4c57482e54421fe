import * as z from 'zod';
import { readDocument, type DocumentFormat } from '../../warehouse/document.js';
import type { Store } from '../../warehouse/warehouse.js';
import { counted } from '../../wording.js';

export const measuredSchema = z.object({
  percent: z.number(),
  trainRows: z.int(),
  scoredRows: z.int(),
  trainSeconds: z.number(),
  inferenceSeconds: z.number(),
  /** On the whole test split. */
  metrics: z.record(z.string(), z.number().nullable()),
});

const scalingSchema = z.object({
  format: z.literal(1),
  node: z.string(),
  /** ISO time. */
  measuredAt: z.string(),
  /** The node's version that was published then, if any. */
  version: z.string().optional(),
  unit: z.enum(['cores', 'executors']),
  params: z.record(z.string(), z.union([z.number(), z.string(), z.boolean()])),
  points: z.array(
    measuredSchema.extend({
      /** How many cores or executors. */
      workers: z.int(),
      trainRowsPerSecond: z.number(),
      inferenceRowsPerSecond: z.number(),
    }),
  ),
  notes: z.array(z.string()),
});

/** How a node's training and inference times grow with its rows, and fall with its workers. */
export type Scaling = z.infer<typeof scalingSchema>;
export type ScalingPoint = Scaling['points'][number];

const scalingFormat: DocumentFormat<Scaling> = {
  label: 'scaling study',
  format: 1,
  schema: scalingSchema,
  remedy: 'Run `farehouse scale` again.',
};

/** `1 core`, `4 executors` */
export function describeWorkers(count: number, unit: Scaling['unit']): string {
  return counted(count, unit === 'cores' ? 'core' : 'executor');
}

export function scalingPath(store: Store, node: string): string {
  return store.path('scaling', `${node}.json`);
}

/** The node's latest study, if it has one. */
export function readScaling(store: Store, node: string, signal?: AbortSignal): Promise<Scaling | undefined> {
  return readDocument(store.hdfs, scalingPath(store, node), scalingFormat, signal);
}
