export type NodeStatus = 'built' | 'unchanged' | 'no-data' | 'waiting' | 'failed' | 'blocked';

/** Periods are given by their labels, such as `2024-01-31`. */
export interface PartitionResults {
  built: string[];
  failed: string[];
  /** How many are stale and were left as they are. */
  outdated: number;
  /** The first period that has ended and whose inputs are not there. */
  waiting: string | null;
  removed?: string[];
  /** They read a period that failed. */
  blocked?: string[];
}

export interface NodeResult {
  name: string;
  kind: string;
  status: NodeStatus;
  /** In its main table as published; null when it failed, was blocked, or has not been built. */
  rows: number | null;
  seconds: number;
  message: string | null;
  /** Why it was built or audited again, or in a dry run why it would be. */
  reason?: string;
  /** Audits of severity `warn` that failed, and notes from the build. */
  warnings?: string[];
  /** It was published, but something needs attention, and the run is not ok. */
  problem?: string;
  /** Set for a partitioned node. */
  partitions?: PartitionResults;
  /** Where an export is. */
  path?: string;
  /** What it waits for, if all that reads it must wait too. */
  awaited?: string;
  /** It is the same as in production, and was read there. */
  deferred?: boolean;
  /** What to do about having no data. */
  hint?: string;
  /** It failed because a service was away, so another run may succeed. */
  transient?: boolean;
}

export interface RunResult {
  /** The run's id in `history`; empty in a dry run. */
  run: string;
  ok: boolean;
  /** In a dry run nothing was done, and `built` means that the node would be built. */
  dryRun?: boolean;
  seconds: number;
  /** The files of the migrations that were applied. */
  migrations: string[];
  nodes: NodeResult[];
}

export type RunEvent =
  | { type: 'start'; run: string; nodes: string[] }
  | { type: 'notice'; text: string }
  | { type: 'node-start'; name: string; reason: string }
  | { type: 'node-progress'; name: string; text: string }
  | { type: 'node-log'; name: string; text: string }
  | { type: 'statement'; name: string; sql: string; seconds: number }
  | { type: 'node-end'; result: NodeResult };

export interface RunOptions {
  /** Selectors. By default every node. */
  select?: readonly string[];
  exclude?: readonly string[];
  /** Builds the selected nodes even if they are up to date. */
  force?: boolean;
  /** The first and the last period that partitioned nodes work on, such as `2024-01-31`. */
  from?: string;
  to?: string;
  /** False leaves alone what has arrived in watched places. */
  watch?: boolean;
  /** In a namespace: builds only what differs from production, and reads the rest there. */
  defer?: boolean;
  /** Only says what would be built. */
  dryRun?: boolean;
  /** How many nodes run SQL at once. By default `threads` of farehouse.yaml. */
  threads?: number;
  signal?: AbortSignal;
  onEvent?: (event: RunEvent) => void;
  /** Shown in `history`, and to whoever finds the lock taken. */
  command?: string;
}

export function isOk({ status, problem }: NodeResult): boolean {
  return status !== 'failed' && status !== 'blocked' && problem === undefined;
}

export function secondsSince(started: number): number {
  return Math.round(performance.now() - started) / 1000;
}
