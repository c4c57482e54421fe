import * as z from 'zod';
import { readDocument, type DocumentFormat } from '../../warehouse/document.js';
import type { Store } from '../../warehouse/warehouse.js';

const failureSchema = z.object({
  /** Null when the run as a whole failed. */
  node: z.string().nullable(),
  cause: z.string(),
});

const slotRecordSchema = z.looseObject({
  format: z.literal(1),
  slot: z.iso.datetime(),
  /** `waiting` is for the warehouse's lock. Only `ok` and `failed` are final. */
  outcome: z.enum(['running', 'waiting', 'retrying', 'stopped', 'ok', 'failed']),
  /** Those that have begun, but for ones that were stopped or found the lock busy. */
  attempts: z.number(),
  /** When this was written. */
  at: z.iso.datetime(),
  host: z.string(),
  retryAt: z.iso.datetime().optional(),
  /** The run's id in `history`. */
  run: z.string().optional(),
  failures: z.array(failureSchema),
  alert: z.enum(['pending', 'sent', 'failed']).optional(),
  /** The last slot that succeeded. */
  lastOk: z.iso.datetime().optional(),
});

export type Failure = z.infer<typeof failureSchema>;
/** A schedule's latest slot, and how far it has come. */
export type SlotRecord = z.infer<typeof slotRecordSchema>;

export const SLOT_FORMAT: DocumentFormat<SlotRecord> = {
  label: 'record of a schedule',
  format: 1,
  schema: slotRecordSchema,
  remedy: '`farehouse schedule --once` runs the latest slot and writes a new one.',
};

export function recordPath(store: Store, name: string): string {
  return store.path('schedules', `${name}.json`);
}

export function lockName(name: string): string {
  return `schedule-${name}`;
}

export function readSlotRecord(
  store: Store,
  name: string,
  signal?: AbortSignal,
): Promise<SlotRecord | undefined> {
  return readDocument(store.hdfs, recordPath(store, name), SLOT_FORMAT, signal);
}

export function isFinal({ outcome }: SlotRecord): boolean {
  return outcome === 'ok' || outcome === 'failed';
}

/** A clock that was far ahead wrote it. Believing it would hold back every slot until then. */
export function isFromTheFuture({ slot }: SlotRecord, now: number): boolean {
  return Date.parse(slot) > now + 8.64e7;
}

export function isoTime(time: number): string {
  return new Date(time).toISOString();
}
