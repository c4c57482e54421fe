import * as z from 'zod';
import type { Segment, TableVersion, Version } from '../version.js';

const storedName = z.string().regex(/^\w+$/);

export const segmentSchema: z.ZodType<Segment> = z.looseObject({
  id: storedName,
  table: storedName,
  rows: z.number(),
  origin: z.string().optional(),
  files: z.object({ bytes: z.number(), modified: z.number() }).optional(),
  partition: z
    .object({
      period: z.int(),
      build: z.int(),
      fingerprint: z.string(),
      stamp: z.string(),
      location: z.string().optional(),
      picked: z
        .object({ where: z.string(), names: z.array(z.string()), folders: z.array(z.string()) })
        .optional(),
    })
    .optional(),
  reads: storedName.optional(),
});

const columnsSchema = z.array(z.object({ name: z.string(), type: z.string() }));
const textsSchema = z.record(z.string(), z.string());

const tableSchema: z.ZodType<TableVersion> = z.object({
  columns: columnsSchema,
  segments: z.array(segmentSchema),
  facades: z.array(z.object({ table: storedName, key: z.string() })).optional(),
  layout: z
    .object({
      by: z.string(),
      every: z.enum(['hour', 'day', 'month']),
      zone: z.string(),
      gaps: z.enum(['empty', 'missing']),
      first: z.int().optional(),
      keptFrom: z.int().optional(),
      stores: z.record(storedName, columnsSchema),
      format: z.string().optional(),
      expressions: textsSchema.optional(),
      isExternal: z.boolean().optional(),
      comments: textsSchema,
      build: z.int(),
      skipped: z.array(z.object({ first: z.int(), last: z.int() })),
      unsettled: textsSchema.optional(),
      pins: textsSchema.optional(),
    })
    .optional(),
  expired: z.array(segmentSchema).optional(),
  inCatalog: z.string().optional(),
});

export const versionSchema: z.ZodType<Version> = z.looseObject({
  id: z.string(),
  sameRowsAs: z.string().optional(),
  fingerprint: z.string(),
  definition: z.string(),
  revision: z.int().optional(),
  settings: z.record(z.string(), z.string()).optional(),
  inputs: z.record(z.string(), z.string()),
  extent: z.string().optional(),
  vars: z.record(z.string(), z.unknown()),
  run: z.string(),
  builtAt: z.string(),
  tables: z.record(z.string(), tableSchema),
  unsplit: tableSchema.optional(),
  artifacts: z.record(z.string(), storedName),
  audits: z.array(
    z.object({
      name: z.string(),
      severity: z.enum(['error', 'warn']),
      passed: z.boolean(),
      message: z.string().optional(),
    }),
  ),
  audited: z.string().optional(),
  noData: z.string().optional(),
  notes: z.array(z.string()),
  details: z.unknown().optional(),
});

/** What a node's state has in every format, besides its versions. */
export const nodeFields = {
  pending: z.boolean().optional(),
  pinned: z.string().optional(),
  comment: z.string().optional(),
  failure: z
    .object({ run: z.string(), at: z.string(), message: z.string(), periods: z.array(z.string()).optional() })
    .optional(),
};

export const earlierFields = { retiredAt: z.number().optional(), rolledBack: z.boolean().optional() };
