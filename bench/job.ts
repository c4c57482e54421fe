import type { Measure } from './measure.js';
import type { Workbench } from './workbench.js';

export interface Contest {
  /** One timed round of what Farehouse is compared with. It prepares and cleans up outside its measure. */
  peer?: () => Promise<Measure>;
  ours: () => Promise<Measure>;
  /** What each side keeps in HDFS, where that is compared too. */
  storedBytes?: { peer: number; ours: number };
  /** Throws unless the last round's results agree. Returns what it compared. */
  check: () => Promise<string>;
}

export interface Job {
  name: string;
  title: string;
  peer?: string;
  /** At least three, unless a round takes over five minutes. */
  rounds: number;
  /** Untimed rounds first, so that neither side pays for warming the server. */
  warmUps: number;
  target: {
    /** At least this many times as fast as the peer. */
    faster?: number;
    /** At most this many times the peer's time. */
    slower?: number;
    /** At most this many times the peer's stored bytes. */
    larger?: number;
    seconds?: number;
    peakMb?: number;
  };
  prepare(bench: Workbench): Promise<Contest>;
}
