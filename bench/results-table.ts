import type { Result, Summary } from './compare.js';

const round = (value: number): string => String(Number(value.toPrecision(3)));

export function isMet({ job: { target }, peer, ours }: Result): boolean {
  const ratio = ours.seconds / (peer?.seconds ?? NaN);
  return (
    (target.faster === undefined || 1 / ratio >= target.faster) &&
    (target.slower === undefined || ratio <= target.slower) &&
    (target.seconds === undefined || ours.seconds < target.seconds) &&
    (target.peakMb === undefined || ours.peakMb < target.peakMb)
  );
}

/** Markdown, as in docs/performance.md. */
export function resultsTable(results: readonly Result[]): string {
  const head = ['Job', 'Compared with', 'Its median', 'Farehouse', 'Ratio', 'Target', 'Rounds', 'Stolen CPU'];
  return [head, head.map(() => '---'), ...results.map(cells)]
    .map((row) => `| ${row.join(' | ')} |`)
    .join('\n');
}

function cells(result: Result): string[] {
  const { job, peer, ours, rounds, stolen } = result;
  const { faster, slower, seconds, peakMb } = job.target;
  const ratio = !peer
    ? ''
    : faster === undefined
      ? `${round(ours.seconds / peer.seconds)}x its time`
      : `${round(peer.seconds / ours.seconds)}x faster`;
  const target = [
    faster && `${faster}x faster`,
    slower && `at most ${slower}x`,
    seconds && `under ${seconds} s`,
    peakMb && `under ${peakMb} MB`,
  ].filter(Boolean);
  const verdict = `${target.join(', ')}: ${isMet(result) ? 'met' : '**missed**'}`;
  return [
    `\`${job.name}\`: ${job.title}`,
    job.peer ?? '',
    peer ? figures(peer) : '',
    figures(ours),
    ratio,
    verdict,
    String(rounds),
    stolen === undefined ? '' : `${Math.round(stolen * 100)}%`,
  ];
}

function figures({ seconds, peakMb }: Summary): string {
  return `${round(seconds)} s${peakMb > 0 ? `, ${Math.round(peakMb)} MB` : ''}`;
}
