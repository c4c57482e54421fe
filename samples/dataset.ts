import type { Random } from './random.js';

/** One of the kinds of file that the flight warehouse loads. */
export interface Dataset {
  /** The source node that takes its files. */
  source: string;
  /** The least that gives a convincing report. */
  defaultRows: number;
  header: string;
  /** The rows are shared among these, by their `parts`. */
  files: readonly DatasetFile[];
}

export interface DatasetFile {
  name: string;
  /** Its size beside the other files'. By default 1. */
  parts?: number;
  /** Lines without their line ends, for as long as they are asked for. */
  lines(random: Random): Iterator<string, never>;
}
