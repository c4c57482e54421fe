import type { Job } from './job.js';
import type { Measure } from './measure.js';
import { readCpuTimes, stolenShare } from './stolen-cpu.js';
import type { Workbench } from './workbench.js';

export interface Summary {
  /** The median. */
  seconds: number;
  /** Of each round, in order. */
  times: number[];
  peakMb: number;
  storedBytes?: number;
}

export interface Result {
  job: Job;
  rounds: number;
  peer: Summary | undefined;
  ours: Summary;
  /** The share of CPU time that the host withheld during the counted rounds. */
  stolen: number | undefined;
  checked: string;
}

/** Runs the peer and Farehouse alternately, then checks that their results agree. */
export async function compare(
  bench: Workbench,
  job: Job,
  rounds: number,
  log: (line: string) => void,
): Promise<Result> {
  const contest = await job.prepare(bench);
  const measures: Record<'peer' | 'ours', Measure[]> = { peer: [], ours: [] };
  let cpuTimes = '';
  for (let round = 1 - job.warmUps; round <= rounds; round++) {
    if (round === 1) cpuTimes = readCpuTimes();
    for (const side of ['peer', 'ours'] as const) {
      const measure = await contest[side]?.();
      if (!measure) continue;
      if (round > 0) measures[side].push(measure);
      log(
        `${job.name} ${round > 0 ? `round ${round}` : 'warm-up'} ${side}: ${measure.seconds.toFixed(2)} s, ${Math.round(measure.peakMb)} MB`,
      );
    }
  }
  const stolen = stolenShare(cpuTimes, readCpuTimes());
  const checked = await contest.check();
  return {
    job,
    rounds,
    peer: contest.peer && summarise(measures.peer, contest.storedBytes?.peer),
    ours: summarise(measures.ours, contest.storedBytes?.ours),
    stolen,
    checked,
  };
}

function summarise(measures: readonly Measure[], storedBytes: number | undefined): Summary {
  const times = measures.map(({ seconds }) => seconds);
  const middle = times.toSorted((a, b) => a - b).slice((times.length - 1) >> 1, (times.length >> 1) + 1);
  return {
    seconds: middle.reduce((a, b) => a + b) / middle.length,
    times,
    storedBytes,
    peakMb: Math.max(...measures.map(({ peakMb }) => peakMb)),
  };
}
