import type { Measure } from './measure.js';
import type { Workbench } from './workbench.js';

export interface Contest {
  /** One timed round of what Farehouse is compared with. It prepares and cleans up outside its measure. */
  peer?: () => Promise<Measure>;
  ours: () => Promise<Measure>;
  /** Throws unless the last round's results agree. Returns what it compared. */
  check: () => Promise<string>;
}

export interface Job {
  name: string;
  title: string;
  peer?: string;
  rounds: number;
  /** Untimed rounds first, so that neither side pays for warming the server. */
  warmUps: number;
  /** At least `faster` times as fast as the peer, or at most `slower` times its time, or under `seconds`. */
  target: { faster?: number; slower?: number; seconds?: number; peakMb?: number };
  prepare(bench: Workbench): Promise<Contest>;
}
