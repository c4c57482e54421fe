import * as z from 'zod';
import { sparkSchema } from './common-keys.js';
import { durationSchema } from './duration.js';
import { schedulesSchema } from './schedule-settings.js';

const literal = z.union([z.string(), z.number(), z.boolean(), z.null()]);

/** Any string in a profile may hold `${env:NAME}`, which is read only when the profile is used. */
const profileSchema = z.strictObject({
  webhdfs: z.union([z.string(), z.array(z.string()).min(1)]),
  jdbc: z.string(),
  livy: z.string().optional(),
  user: z.string().optional(),
  password: z.string().optional(),
  kerberos: z
    .union(
      [
        z.boolean(),
        z.strictObject({ principal: z.string(), keytab: z.string(), config: z.string() }).partial(),
      ],
      'expected `true`, or `principal`, `keytab` and `config`',
    )
    .optional(),
  ca_file: z.string().optional(),
  datanodes: z.record(z.string(), z.string()).optional(),
  root: z.string().optional(),
  filesystem: z.string().optional(),
  queue: z.string().optional(),
  spark: sparkSchema,
  timeout: durationSchema.optional(),
});

export const varsSchema = z
  .record(z.string().regex(/^\w+$/), z.union([literal, z.array(literal)]))
  .default({});

export const settingsSchema = z.strictObject({
  name: z.string().regex(/^[A-Za-z0-9][\w-]*$/, 'expected letters, digits, `_` and `-`'),
  vars: varsSchema,
  profiles: z.record(z.string(), profileSchema).default({}),
  /** Spark settings under every profile, the lab too. */
  spark: sparkSchema,
  threads: z.int().min(1).max(64).default(4),
  /** How long a replaced version stays readable. */
  retention: durationSchema.default(3.6e6),
  /** How long a lock may go without a heartbeat before another host takes it over. */
  lock_timeout: durationSchema.pipe(z.number().min(1000, 'expected at least 1s')).default(12e4),
  schedules: schedulesSchema,
});

export type Settings = z.infer<typeof settingsSchema>;
export type ProfileSettings = z.infer<typeof profileSchema>;
