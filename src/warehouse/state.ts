import * as z from 'zod';
import { FarehouseError } from '../errors.js';
import { readDocument, type DocumentFormat } from './document.js';
import type { Segment, Version } from './version.js';
import type { Store } from './warehouse.js';

export interface EarlierVersion {
  version: Version;
  /** When readers were last pointed at it, by the NameNode's clock. Unset until the views are switched. */
  retiredAt?: number;
  /** A rollback replaced it, so no rollback returns to it. */
  rolledBack?: boolean;
}

export interface NodeState {
  /** The published version. */
  current?: Version;
  /** Newest first. */
  earlier: EarlierVersion[];
  /** `current` is committed, and its views may not all be switched yet. */
  pending?: boolean;
  /** After a rollback: the fingerprint for which `current` stays. */
  pinned?: string;
  /** `current` is not to be trusted as up to date, for this reason. */
  doubt?: string;
  /** The comment on its main view. */
  comment?: string;
  /** Its last build, if that failed. */
  failure?: { run: string; at: string; message: string };
}

export interface State {
  format: 1;
  /** By node name. It includes nodes that have left the project. */
  nodes: Record<string, NodeState>;
  /** Segment directories and tables that `repair` found and no version lists. They are never swept. */
  preserved: string[];
}

const segmentName = z.string().regex(/^\w+$/);
const versionSchema: z.ZodType<Version> = z.looseObject({
  id: z.string(),
  fingerprint: z.string(),
  inputs: z.record(z.string(), z.string()),
  definition: z.string(),
  vars: z.record(z.string(), z.unknown()),
  run: z.string(),
  builtAt: z.string(),
  tables: z.record(
    z.string(),
    z.object({
      columns: z.array(z.object({ name: z.string(), type: z.string() })),
      segments: z.array(
        z.looseObject({
          id: segmentName,
          table: segmentName,
          rows: z.number(),
          origin: z.string().optional(),
        }),
      ),
    }),
  ),
  artifacts: z.record(z.string(), segmentName),
  audits: z.array(
    z.object({
      name: z.string(),
      severity: z.enum(['error', 'warn']),
      passed: z.boolean(),
      message: z.string().optional(),
    }),
  ),
  noData: z.string().optional(),
  notes: z.array(z.string()),
  details: z.unknown().optional(),
});

const nodeSchema: z.ZodType<NodeState> = z.looseObject({
  current: versionSchema.optional(),
  earlier: z.array(
    z.object({
      version: versionSchema,
      retiredAt: z.number().optional(),
      rolledBack: z.boolean().optional(),
    }),
  ),
  pending: z.boolean().optional(),
  pinned: z.string().optional(),
  doubt: z.string().optional(),
  comment: z.string().optional(),
  failure: z.object({ run: z.string(), at: z.string(), message: z.string() }).optional(),
});

const REMEDY = 'The tables are still readable. Run `farehouse repair`, then `farehouse run`.';

export const STATE_FORMAT: DocumentFormat<State> = {
  label: 'warehouse state',
  format: 1,
  schema: z.object({
    format: z.literal(1),
    nodes: z.record(z.string(), nodeSchema),
    preserved: z.array(z.string()),
  }),
  remedy: REMEDY,
};

export const STATE_FILE = 'state.json';
export const BACKUP_FILE = 'state.backup.json';

export function emptyState(): State {
  return { format: 1, nodes: {}, preserved: [] };
}

/** What is published. It needs no lock. */
export async function readState(store: Store, signal?: AbortSignal): Promise<State> {
  return (await readStoredState(store, signal)) ?? emptyState();
}

/** Undefined only for a warehouse that is new. State is written before any segment, so segments without it mean loss. */
export async function readStoredState(store: Store, signal?: AbortSignal): Promise<State | undefined> {
  const read = (): Promise<State | undefined> =>
    readDocument(store.hdfs, store.path(STATE_FILE), STATE_FORMAT, signal);
  const state = await read();
  if (state || (await store.hdfs.list(store.path('segments'), { signal })).length === 0) return state;
  const justWritten = await read();
  if (justWritten) return justWritten;
  throw new FarehouseError(
    `The warehouse has data, but its state ${store.path(STATE_FILE)} is missing. Nothing was changed. ${REMEDY}`,
  );
}

export function versionsOf({ current, earlier }: NodeState): Version[] {
  return [...(current ? [current] : []), ...earlier.map(({ version }) => version)];
}

export function segmentsOf(version: Version): Segment[] {
  return Object.values(version.tables).flatMap(({ segments }) => segments);
}

/** The names of all the segment directories and tables that the state refers to. */
export function namesInUse(state: State): Set<string> {
  const versions = Object.values(state.nodes).flatMap(versionsOf);
  return new Set([
    ...state.preserved,
    ...versions.flatMap(segmentsOf).flatMap(({ id, table }) => [id, table]),
    ...versions.flatMap(({ artifacts }) => Object.values(artifacts)),
  ]);
}
