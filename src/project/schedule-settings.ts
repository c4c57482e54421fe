import * as z from 'zod';
import { durationSchema } from './duration.js';

const selectors = z.union([z.string().transform((one) => [one]), z.array(z.string())]).default([]);
/** Node's timers reach 24 days. */
const wait = durationSchema.pipe(
  z
    .number()
    .min(1, 'expected more than 0')
    .max(24 * 8.64e7, 'expected at most 24d'),
);

/** `schedule` and `status` also check the fields and the zone. Every command reads this, and that takes 50 ms. */
const scheduleSchema = z.strictObject({
  cron: z
    .string()
    .trim()
    .regex(/^(@\w+|[\d*]\S*(\s+\S+){4,5})$/, 'expected five fields, such as "0 2 * * *" for 02:00 every day'),
  timezone: z.string().default('UTC'),
  select: selectors,
  exclude: selectors,
  force: z.boolean().default(false),
  /** A path is relative to the project. */
  report: z.union([z.boolean(), z.string().min(1)]).default(false),
  /** The time limit of one attempt. */
  timeout: wait.default(6 * 3.6e6),
  retries: z.int().min(0).max(100).default(4),
  /** Before the first retry. It doubles with each. */
  retry_delay: wait.default(15e3),
  /** How late a slot may be before `status` calls it overdue. */
  grace: durationSchema.default(15 * 6e4),
  on_failure: z
    .strictObject({ webhook: z.string().min(1).optional(), command: z.string().min(1).optional() })
    .default({}),
});

export const schedulesSchema = z
  .record(
    z.string().regex(/^[A-Za-z0-9][\w-]{0,63}$/, 'expected a name of letters, digits, `_` and `-`'),
    scheduleSchema,
  )
  .default({});

export type ScheduleSettings = z.infer<typeof scheduleSchema>;
