import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { FarehouseError, UsageError } from '../../errors.js';
import type { ProjectWarehouse } from '../../project-warehouse.js';
import { nodeNamed } from '../../project/graph.js';
import type { Project } from '../../project/project.js';
import { checkOwner } from '../../warehouse/catalog.js';
import { withLock } from '../../warehouse/lock.js';
import { createSegments } from '../../warehouse/segments.js';
import { readState } from '../../warehouse/state/read-state.js';
import type { Store } from '../../warehouse/warehouse.js';
import { settingToTime } from './candidates.js';
import { detailsOf } from './details.js';
import { checkColumns, openInput, type InputContext, type InputTable } from './input.js';
import { runJob } from './jobs/job-runner.js';
import { batchConf, type Launch } from './jobs/launch.js';
import { trainingOf, type MlFile } from './ml-node.js';
import { publishScaling } from './publish-scaling.js';
import { taskFailure } from './run-node-task.js';
import { describeWorkers, measuredSchema, type Scaling } from './scaling.js';
import type { TrainSpec } from './train-spec.js';

export interface ScalingOptions {
  percents: readonly number[];
  unit: Scaling['unit'];
  /** Empty for one pass on whatever cores the cluster gives. */
  workers: readonly number[];
  signal?: AbortSignal;
  onProgress?: (text: string) => void;
}

type Pass = Pick<Scaling, 'points' | 'notes'>;

const resultSchema = z.object({
  cores: z.int(),
  points: z.array(measuredSchema),
  notes: z.array(z.string()),
});

export function nodeToScale(project: Project, name: string): MlFile<TrainSpec> {
  const node = nodeNamed(project, name);
  const file = trainingOf(node);
  if (!file) throw new UsageError(`${node.name} trains no model. \`scale\` takes an ml node that does.`);
  return file;
}

/** Holds the run lock: a refresh would disturb the timings, and could delete the input. The model is left as it is. */
export function measureScaling(
  warehouse: ProjectWarehouse,
  name: string,
  options: ScalingOptions,
): Promise<Scaling> {
  const file = nodeToScale(warehouse.project, name);
  return withLock(warehouse, { command: `scale ${file.name}`, signal: options.signal }, async (lock) => {
    const { signal } = lock;
    const sql = warehouse.sql({ signal });
    await checkOwner(warehouse, sql, `${file.name}_scaling`);
    const versionOf = await publishedVersions(warehouse, warehouse.project, signal);
    const input = await openBuiltInput(file, {
      warehouse,
      sql,
      segments: createSegments(warehouse, sql),
      versionOf,
    });
    const published = versionOf(file.name);
    const params = settingToTime(file.spec.candidates, detailsOf(published)?.params);
    const timed = { ...file, spec: { ...file.spec, candidates: [params] } };

    const passes: Pass[] = [];
    for (const workers of options.workers.length > 0 ? options.workers : [undefined])
      passes.push(await measurePass(warehouse, timed, input, workers, { ...options, signal }));

    const study: Scaling = {
      format: 1,
      node: file.name,
      measuredAt: new Date(lock.now()).toISOString(),
      version: published?.id,
      unit: options.unit,
      params,
      points: passes.flatMap(({ points }) => points),
      notes: [...new Set(passes.flatMap(({ notes }) => notes))],
    };
    await publishScaling(warehouse, lock, study);
    return study;
  });
}

async function publishedVersions(
  store: Store,
  { publishers }: Project,
  signal: AbortSignal,
): Promise<InputContext['versionOf']> {
  const state = await readState(store, signal);
  return (table) => state.nodes[publishers.get(table)?.name ?? '']?.current;
}

async function openBuiltInput(file: MlFile<TrainSpec>, context: InputContext): Promise<InputTable> {
  const { table } = file.spec;
  if (context.warehouse.project.publishers.has(table) && !context.versionOf(table)?.tables[table])
    throw new FarehouseError(
      `${table} has not been built. Load its data, and run \`farehouse run +${table}\`.`,
    );
  const input = await openInput(file, context);
  checkColumns(file, input.columns);
  if (input.rows === 0) throw new FarehouseError(`${table} has no rows.`);
  return input;
}

/** Times each share of the rows in one batch. Without `workers`, on whatever cores the cluster gives. */
async function measurePass(
  warehouse: ProjectWarehouse,
  file: MlFile<TrainSpec>,
  input: InputTable,
  workers: number | undefined,
  { unit, percents, onProgress, signal }: ScalingOptions & { signal: AbortSignal },
): Promise<Pass> {
  const { spec } = file;
  const prefix = workers === undefined ? '' : `${describeWorkers(workers, unit)}: `;
  const measured = await runJob(warehouse, signal, {
    node: file.name,
    key: randomUUID(),
    launch: launchOn(unit, workers, batchConf(warehouse.profile, file.spark)),
    task: async (scratch) => ({ action: 'scale', spec, percents, input: await input.locate(scratch) }),
    collect(result) {
      if (result.status === 'done') return Promise.resolve(resultSchema.parse(result));
      if (result.status === 'failed') throw taskFailure(file, result);
      throw new FarehouseError(`${file.name} cannot be trained: ${result.message}.`);
    },
    progress: (text) => onProgress?.(prefix + text),
    log: () => undefined,
  });
  const points = measured.points.map((point) => ({
    workers: workers ?? measured.cores,
    ...point,
    trainRowsPerSecond: point.trainRows / point.trainSeconds,
    inferenceRowsPerSecond: point.scoredRows / point.inferenceSeconds,
  }));
  return { points, notes: measured.notes };
}

function launchOn(unit: Scaling['unit'], count: number | undefined, conf: Launch['conf']): Launch {
  if (count === undefined) return { conf };
  const fixed = { 'spark.dynamicAllocation.enabled': 'false', 'spark.executor.instances': String(count) };
  return { conf: unit === 'executors' ? { ...conf, ...fixed } : conf, options: { [unit]: count } };
}
