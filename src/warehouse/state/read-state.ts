import * as z from 'zod';
import { FarehouseError } from '../../errors.js';
import { DamagedDocumentError, readDocument, type DocumentFormat } from '../document.js';
import type { Store } from '../warehouse.js';
import { format1Schema } from './format-1.js';
import { emptyState, type State } from './state.js';
import { decodeNodes, type Records } from './records.js';

const recordsSchema = z.record(z.string(), z.unknown());

/** `state.json`. The records of a later file take the place of an earlier one's, and `recent` comes last. */
const indexSchema = z.object({
  format: z.literal(2),
  preserved: z.array(z.string()),
  files: z.array(z.object({ name: z.string().regex(/^\w+$/), bytes: z.number() })),
  recent: recordsSchema,
});

export type StateIndex = z.infer<typeof indexSchema>;

/** A file of records. It is never changed. */
export interface RecordFile {
  name: string;
  bytes: number;
  records: Records;
}

export interface StoredState {
  state: State;
  /** How it lies in HDFS. Undefined for format 1. */
  layout?: { files: RecordFile[]; recent: Records };
}

/** The state has a copy, in files of its own, that `repair` falls back on. */
export type StateCopy = 'main' | 'backup';

const REMEDY = 'The tables are still readable. Run `farehouse repair`, then `farehouse run`.';
const COMMON = { label: 'warehouse state', format: 2, remedy: REMEDY };
const INDEX_FORMAT = { ...COMMON, schema: z.discriminatedUnion('format', [format1Schema, indexSchema]) };
const FILE_FORMAT: DocumentFormat<{ records: Record<string, unknown> }> = {
  ...COMMON,
  schema: z.object({ records: recordsSchema }),
};

export function indexPath(store: Store, copy: StateCopy = 'main'): string {
  return store.path(jsonName('state', copy));
}

export function jsonName(name: string, copy: StateCopy): string {
  return copy === 'main' ? `${name}.json` : `${name}.backup.json`;
}

/** What is published. It needs no lock. */
export async function readState(store: Store, signal?: AbortSignal): Promise<State> {
  return (await readStoredState(store, signal))?.state ?? emptyState();
}

/** Undefined only for a warehouse that is new. State is written before any segment, so segments without it mean loss. */
export async function readStoredState(store: Store, signal?: AbortSignal): Promise<StoredState | undefined> {
  const stored = await readCopy(store, 'main', signal);
  if (stored || (await store.hdfs.list(store.path('segments'), { signal })).length === 0) return stored;
  const justWritten = await readCopy(store, 'main', signal);
  if (justWritten) return justWritten;
  throw new FarehouseError(
    `The warehouse has data, but its state ${indexPath(store)} is missing. Nothing was changed. ${REMEDY}`,
  );
}

/** Undefined when its index is absent. */
export async function readCopy(
  store: Store,
  copy: StateCopy,
  signal?: AbortSignal,
): Promise<StoredState | undefined> {
  // A reader without the lock can find that a file has just been merged into another, which a newer index lists.
  for (let attempt = 1; attempt <= 3; attempt++) {
    const index = await readDocument(store.hdfs, indexPath(store, copy), INDEX_FORMAT, signal);
    if (!index) return undefined;
    if (index.format === 1) return { state: { nodes: index.nodes, preserved: index.preserved } };
    const files = await Promise.all(index.files.map((file) => readRecordFile(store, file, copy, signal)));
    if (!files.every((file) => file !== undefined)) continue;
    const recent: Records = new Map(Object.entries(index.recent));
    const nodes = decodeIfSound(new Map([...files.flatMap(({ records }) => [...records]), ...recent]));
    if (nodes) return { state: { nodes, preserved: index.preserved }, layout: { files, recent } };
  }
  throw new DamagedDocumentError(
    `The warehouse state in ${indexPath(store, copy)} is damaged: records in ${store.path('state')} are missing. Nothing was changed. ${REMEDY}`,
  );
}

async function readRecordFile(
  store: Store,
  file: StateIndex['files'][number],
  copy: StateCopy,
  signal: AbortSignal | undefined,
): Promise<RecordFile | undefined> {
  const path = store.path('state', jsonName(file.name, copy));
  const content = await readDocument(store.hdfs, path, FILE_FORMAT, signal);
  return content && { ...file, records: new Map(Object.entries(content.records)) };
}

function decodeIfSound(records: Records): State['nodes'] | undefined {
  try {
    return decodeNodes(records);
  } catch (error) {
    if (error instanceof z.ZodError) return undefined;
    throw error;
  }
}
