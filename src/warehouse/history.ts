import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import * as z from 'zod';
import { readDocument, unlessDamaged, type DocumentFormat } from './document.js';
import type { Lock } from './lock.js';
import type { Store } from './warehouse.js';

const KEPT_RUNS = 100;

const nodeRecordSchema = z.object({
  name: z.string(),
  kind: z.string(),
  status: z.enum(['built', 'unchanged', 'no-data', 'waiting', 'failed', 'blocked']),
  rows: z.number().nullable(),
  /** Seconds into the run at which it began. Earlier releases did not record it. */
  start: z.number().optional(),
  seconds: z.number(),
  message: z.string().nullable(),
  /** Why it was built. */
  reason: z.string().optional(),
  partitions: z
    .object({
      built: z.array(z.string()),
      failed: z.array(z.string()),
      outdated: z.number(),
      waiting: z.string().nullable(),
    })
    .optional(),
  statements: z.array(z.object({ sql: z.string(), seconds: z.number() })),
  log: z.array(z.string()),
});

const runRecordSchema = z.object({
  format: z.literal(1),
  run: z.string(),
  command: z.string(),
  host: z.string(),
  /** ISO time. */
  startedAt: z.string(),
  seconds: z.number(),
  /** `unfinished` is still running, or was killed. */
  outcome: z.enum(['ok', 'failed', 'stopped', 'unfinished']),
  /** What stopped the run as a whole. */
  error: z.string().optional(),
  migrations: z.array(z.string()),
  nodes: z.array(nodeRecordSchema),
});

export type NodeRecord = z.infer<typeof nodeRecordSchema>;
export type RunRecord = z.infer<typeof runRecordSchema>;

const RUN_FORMAT: DocumentFormat<RunRecord> = {
  label: 'record of a run',
  format: 1,
  schema: runRecordSchema,
  remedy: 'It is only history, and can be deleted.',
};

/** The record of a run that has just begun. */
export function newRunRecord(command: string, now: number): RunRecord {
  return {
    format: 1,
    run: newRunId(now),
    command,
    host: hostname(),
    startedAt: new Date(now).toISOString(),
    seconds: 0,
    outcome: 'unfinished',
    migrations: [],
    nodes: [],
  };
}

/** Sorts by time: `20260131-235959-123-a1b2`. */
function newRunId(now: number): string {
  const time = new Date(now).toISOString().replace(/[-:Z]/g, '').replace(/[T.]/g, '-');
  return `${time}-${randomBytes(2).toString('hex')}`;
}

/** Newest first. */
export async function listRunIds(store: Store, signal?: AbortSignal): Promise<string[]> {
  const files = await store.hdfs.list(store.path('runs'), { signal });
  return files
    .flatMap(({ name }) => /^([\w-]+)\.json$/.exec(name)?.[1] ?? [])
    .sort()
    .reverse();
}

/** The latest runs, newest first. A damaged record is left out. */
export async function listRuns(
  store: Store,
  { limit = 20, signal }: { limit?: number; signal?: AbortSignal } = {},
): Promise<RunRecord[]> {
  const read = (id: string): Promise<RunRecord | undefined> => unlessDamaged(readRun(store, id, signal));
  const ids = await listRunIds(store, signal);
  const runs: RunRecord[] = [];
  while (runs.length < limit && ids.length > 0) {
    const found = await Promise.all(ids.splice(0, limit - runs.length).map(read));
    runs.push(...found.filter((run) => run !== undefined));
  }
  return runs;
}

export async function readRun(
  store: Store,
  id: string,
  signal?: AbortSignal,
): Promise<RunRecord | undefined> {
  return /^[\w-]+$/.test(id)
    ? readDocument(store.hdfs, store.path('runs', `${id}.json`), RUN_FORMAT, signal)
    : undefined;
}

export function saveRun(store: Store, lock: Lock, record: RunRecord): Promise<void> {
  return lock.commit(store.path('runs', `${record.run}.json`), record);
}

/** For a run that never took the lock. Its file is new and nobody else's, so one write does. */
export async function addRun(store: Store, record: RunRecord): Promise<void> {
  await store.hdfs.write(store.path('runs', `${record.run}.json`), JSON.stringify(record), {
    overwrite: true,
  });
}

export async function pruneRuns(store: Store, signal: AbortSignal): Promise<void> {
  const old = (await listRunIds(store, signal)).slice(KEPT_RUNS);
  await Promise.all(old.map((id) => store.hdfs.remove(store.path('runs', `${id}.json`), { signal })));
}
