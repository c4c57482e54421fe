import * as z from 'zod';
import { auditsSchema } from './audits.js';

export const sparkSchema = z
  .record(z.string().regex(/^[\w.-]+$/), z.union([z.string(), z.number(), z.boolean()]).transform(String))
  .default({});

/** The keys that every kind of node has. */
export const commonKeys = {
  description: z.string().trim().optional(),
  tags: z.array(z.string().min(1)).default([]),
  audits: auditsSchema,
  spark: sparkSchema,
};

export const tableNameSchema = z
  .string()
  .regex(/^\w+\.\w+$/, 'expected a table as `db.name`')
  .transform((name) => name.toLowerCase());
