import { createHash } from 'node:crypto';

/** JSON that can hold an integer too large for a number. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) => (typeof item === 'bigint' ? String(item) : item));
}

/** 128 bits of the SHA-256 of a value's JSON. Stored fingerprints depend on it, so it never changes. */
export function hash(value: unknown): string {
  return createHash('sha256').update(toJson(value)).digest('hex').slice(0, 32);
}
