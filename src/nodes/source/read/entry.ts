import type { Bytes } from './peek.js';

/** A file in a zip or a tar. */
export interface Entry {
  name: string;
  whyNotData: string | undefined;
  /** At most once, and before the next entry is asked for. */
  read(): Bytes;
}
