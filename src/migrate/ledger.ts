import * as z from 'zod';
import { DamagedDocumentError, readDocument, type DocumentFormat } from '../warehouse/document.js';
import type { Lock } from '../warehouse/lock.js';
import type { Target } from './target.js';

const sentSchema = z.looseObject({
  checksum: z.string(),
  line: z.number(),
  /** What the catalog showed of its object beforehand, when that can tell whether it ran. */
  before: z.string().optional(),
});

const entrySchema = z.looseObject({
  version: z.number(),
  file: z.string(),
  checksum: z.string(),
  state: z.enum(['applying', 'applied', 'reverting']),
  /** The checksums of the statements that have succeeded: those of the down section while `reverting`. */
  done: z.array(z.string()),
  /** The next statement was sent, and no answer has been recorded. */
  sent: sentSchema.optional(),
  /** Why the next statement failed. */
  failure: z.string().optional(),
  at: z.string(),
});

const tableSchema = z.looseObject({
  /** Changes with each statement that changes the table. */
  revision: z.string(),
  /** Its own location, then any that statements gave its partitions. A view has none. */
  locations: z.array(z.string()),
  partitioned: z.boolean(),
  /** What a view reads. */
  reads: z.array(z.string()).optional(),
  /** Its rows can change with no trace in HDFS: a view that reads the clock, or a table over another system. */
  volatile: z.boolean().optional(),
  /** The partitions that statements dropped. Their folders may stay, and are not meant to be read. */
  dropped: z.array(z.record(z.string(), z.string())).optional(),
});

const ledgerSchema = z.looseObject({
  format: z.literal(1),
  migrations: z.array(entrySchema),
  /** The tables and views that migrations made, under the project's names. */
  tables: z.record(z.string(), tableSchema),
  /** Directories that were empty until a `create table ... as select` wrote there. */
  filled: z.array(z.string()),
  /** The databases that migrations created. */
  databases: z.array(z.string()).default([]),
  /** The databases, tables and views that a `create ... if not exists` found, and so did not make. */
  foreign: z.array(z.string()).default([]),
});

export type Ledger = z.infer<typeof ledgerSchema>;
export type LedgerEntry = z.infer<typeof entrySchema>;
export type LedgerTable = z.infer<typeof tableSchema>;

export const LEDGER_FILE = 'ledger.json';
export const LEDGER_COPY = 'ledger.backup.json';

export const LEDGER_FORMAT: DocumentFormat<Ledger> = {
  label: 'migration ledger',
  format: 1,
  schema: ledgerSchema,
  remedy: 'Run `farehouse migrate repair`.',
};

export function emptyLedger(): Ledger {
  return { format: 1, migrations: [], tables: {}, filled: [], databases: [], foreign: [] };
}

/** A copy without its ledger means loss. Taking that for a new warehouse would send every statement again. */
export async function readLedger(
  warehouse: Pick<Target, 'hdfs' | 'path' | 'project'>,
  signal?: AbortSignal,
): Promise<Ledger> {
  const { hdfs, project } = warehouse;
  const path = warehouse.path(LEDGER_FILE);
  const ledger = await readDocument(hdfs, path, LEDGER_FORMAT, signal);
  if (ledger) return ledger;
  if (project.migrations.length === 0 || !(await hdfs.stat(warehouse.path(LEDGER_COPY), { signal })))
    return emptyLedger();
  const justWritten = await readDocument(hdfs, path, LEDGER_FORMAT, signal);
  if (justWritten) return justWritten;
  throw new DamagedDocumentError(
    `The migration ledger ${path} is missing. Nothing was changed. ${LEDGER_FORMAT.remedy}`,
  );
}

/** A statement is sent only after both writes, so the copy never lacks one that may have run. */
export async function saveLedger(warehouse: Pick<Target, 'path'>, lock: Lock, ledger: Ledger): Promise<void> {
  await lock.commit(warehouse.path(LEDGER_FILE), ledger);
  await lock.commit(warehouse.path(LEDGER_COPY), ledger);
}
