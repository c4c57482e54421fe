import type { Bytes } from './peek.js';

/** A file in a zip or a tar. */
export interface Entry {
  name: string;
  whyNotData: string | undefined;
  /** Set in a zip that has an archive, xz, zstd or a binary table among its members: those are `other`. */
  content?: 'text' | 'other';
  /** In a tar at most once, and before the next entry is asked for. */
  read(): Bytes;
}
