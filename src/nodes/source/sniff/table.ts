import type { Part } from '../landing/manifest.js';
import type { Bytes } from '../read/peek.js';
import type { Declared } from './text-format.js';

export type { Declared };

export interface OpenOptions {
  declared: Declared;
  /** It lay in a folder or an archive, where JSON and workbooks are often no data. */
  isFound: boolean;
}

interface TableOf<P> {
  /** What is landed. */
  body: Bytes;
  /** Once the body is read. Throws a `Refusal` for what shows only then, such as values that can be read in two ways. */
  finish(): { part: P; notes: string[] };
}

/** One table of a file, in whatever format. */
export type Table = TableOf<Omit<Part, 'id'>>;
export type UnhashedTable = TableOf<Omit<Part, 'id' | 'sha256'>>;
