import * as z from 'zod';

const UNIT_MS: Readonly<Record<string, number>> = { ms: 1, s: 1e3, m: 6e4, h: 3.6e6, d: 8.64e7 };

/** `90s`, `30m`, `1h` or `7d`, as milliseconds. */
export const durationSchema = z
  .union([z.literal(0).transform(() => '0s'), z.string()], 'expected a duration such as 90s, 30m, 1h or 7d')
  .pipe(z.string().regex(/^\d+(\.\d+)?(ms|[smhd])$/, 'expected a duration such as 90s, 30m, 1h or 7d'))
  .transform((text) => parseFloat(text) * (UNIT_MS[text.replace(/[\d.]/g, '')] ?? 1));
