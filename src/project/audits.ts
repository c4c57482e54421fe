import * as z from 'zod';

const severity = z.enum(['error', 'warn']);
const column = z.string().min(1);
const tableColumn = z.string().regex(/^\w+\.\w+\.[^.]+$/, 'expected `db.table.column`');

const auditSet = z.strictObject({
  severity: severity.default('error'),
  not_null: z.array(column).default([]),
  /** Each entry is a key: a column, or a list of columns that are unique together. */
  unique: z.array(z.union([column, z.array(column).min(1)])).default([]),
  min_rows: z.int().nonnegative().optional(),
  /** The largest share of the published rows that a new version may lose. */
  max_row_drop: z.number().min(0).max(1).optional(),
  accepted_values: z
    .record(column, z.array(z.union([z.string(), z.number(), z.boolean()])).min(1))
    .default({}),
  /** A column to the `db.table.column` that must hold each of its values. */
  references: z.record(column, tableColumn).default({}),
  /** A name to a condition on each row. A row for which it is NULL passes. */
  checks: z
    .record(
      z.string(),
      z.union([z.string(), z.strictObject({ sql: z.string(), severity: severity.optional() })]),
    )
    .default({}),
});

export type AuditSet = z.infer<typeof auditSet>;

/** One set of audits, or a list of sets that each have their own `severity`. */
export const auditsSchema = z
  .union([auditSet, z.array(auditSet)])
  .default([])
  .transform((sets) => (Array.isArray(sets) ? sets : [sets]));

export type Audits = readonly AuditSet[];
