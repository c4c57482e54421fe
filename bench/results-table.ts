import type { Result, Summary } from './compare.js';

const round = (value: number): string => String(Number(value.toPrecision(3)));

export function isMet({ job: { target }, peer, ours }: Result): boolean {
  const ratio = ours.seconds / (peer?.seconds ?? NaN);
  const growth = (ours.storedBytes ?? NaN) / (peer?.storedBytes ?? NaN);
  return (
    (target.faster === undefined || 1 / ratio >= target.faster) &&
    (target.slower === undefined || ratio <= target.slower) &&
    (target.seconds === undefined || ours.seconds < target.seconds) &&
    (target.peakMb === undefined || ours.peakMb < target.peakMb) &&
    (target.larger === undefined || growth <= target.larger)
  );
}

/** Markdown, as in docs/performance.md. */
export function resultsTable(results: readonly Result[]): string {
  const head = [
    'Job',
    'Compared with',
    'Its median',
    'Farehouse',
    'Ratio',
    'Spread',
    'Target',
    'Rounds',
    'Stolen CPU',
  ];
  return [head, head.map(() => '---'), ...results.map(cells)]
    .map((row) => `| ${row.join(' | ')} |`)
    .join('\n');
}

function cells(result: Result): string[] {
  const { job, peer, ours, rounds, stolen } = result;
  return [
    `\`${job.name}\`: ${job.title}`,
    job.peer ?? '',
    peer ? figures(peer) : '',
    figures(ours),
    ratioOf(result),
    spreadOf(result),
    verdictOf(result),
    String(rounds),
    stolen === undefined ? '' : `${Math.round(stolen * 100)}%`,
  ];
}

function figures({ seconds, peakMb, storedBytes }: Summary): string {
  return [
    `${round(seconds)} s`,
    peakMb > 0 && `${Math.round(peakMb)} MB`,
    storedBytes !== undefined && `${round(storedBytes / 1e6)} MB stored`,
  ]
    .filter(Boolean)
    .join(', ');
}

function ratioOf({ job, peer, ours }: Result): string {
  if (!peer) return '';
  if (job.target.faster === undefined) return `${round(ours.seconds / peer.seconds)}x its time`;
  return `${round(peer.seconds / ours.seconds)}x faster`;
}

/** The least and the greatest ratio of a single round, or time where there is no peer. One round has no spread. */
function spreadOf({ job, peer, ours, rounds }: Result): string {
  if (rounds < 2) return '';
  const range = (values: number[]): string =>
    `${round(Math.min(...values))} to ${round(Math.max(...values))}`;
  if (!peer) return `${range(ours.times)} s`;
  const ratios = ours.times.map((seconds, index) => seconds / (peer.times[index] ?? NaN));
  return `${range(job.target.faster === undefined ? ratios : ratios.map((ratio) => 1 / ratio))}x`;
}

function verdictOf(result: Result): string {
  const { faster, slower, seconds, peakMb, larger } = result.job.target;
  const targets = [
    faster && `${faster}x faster`,
    slower && `at most ${round(slower)}x`,
    seconds && `under ${seconds} s`,
    peakMb && `under ${peakMb} MB`,
    larger && `at most ${round(larger)}x the bytes`,
  ];
  return `${targets.filter(Boolean).join(', ')}: ${isMet(result) ? 'met' : '**missed**'}`;
}
