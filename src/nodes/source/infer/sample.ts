import type { Json } from '../json/landed-record.js';
import type { ColumnType } from '../spec/column-type.js';

export interface SampledColumn {
  /** Its name in the file, which may be empty or stand twice. */
  header: string;
  /** Its place in the file, from 0. */
  at: number;
  /** Those that are not empty. */
  values: Json[];
  /** The type that the file itself gives it. */
  type?: ColumnType;
  /** Its strings had quotes, so those that look like numbers are meant as text. */
  isJson?: boolean;
  /** Its values are in `name=value` folders. */
  isFromPath?: boolean;
}

/** A key of the source, and why it is set. */
export interface Setting {
  key: string;
  value: string | boolean;
  comment?: string;
}

/** What the first rows of one table show. */
export interface Sample {
  columns: SampledColumn[];
  rows: number;
  /** The table has no other rows. */
  isWhole: boolean;
  /** Of delimited text. */
  separator?: string;
  settings: Setting[];
  notes: string[];
}
