import type { FileHandle } from 'node:fs/promises';
import type { Bytes } from './peek.js';

/** A file or URL to load. */
export interface Input {
  /** As the user would recognise it. */
  label: string;
  /** What the manifest calls it. */
  name: string;
  /** What a manifest before format 3 called it, if that was something else. */
  formerName?: string;
  /** A folder or pattern led to it, and nobody named it. */
  isFound?: boolean;
  /** Known for a local file. */
  size?: number;
  /** `stamp` is what it had when it was last read: if it still has, the result is `unchanged`. */
  open(stamp: string | undefined, signal: AbortSignal): Promise<Opened | 'unchanged'>;
}

export interface Opened {
  stamp: string | undefined;
  size: number | undefined;
  bytes: Bytes;
  /** For a regular file, which can also be read out of order. */
  handle?: FileHandle;
  /** Whether it is still as it was when it was opened. */
  isSteady(): Promise<boolean>;
  close(): Promise<void>;
}
