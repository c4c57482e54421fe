import type { LoadProgress } from '../nodes/source/landing/load-files.js';
import { formatSeconds } from './format.js';

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  const value = bytes / 1000 ** power;
  return `${value.toFixed(power > 0 && value < 100 ? 1 : 0)} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

/** `412 MB of 1.0 GB, 206 MB/s, 2.9 s left` */
export function describeProgress(
  { bytesDone, bytes, filesDone, files }: LoadProgress,
  seconds: number,
): string {
  const rate = bytesDone / seconds;
  return [
    ...(files > 1 ? [`${filesDone} of ${files} files`] : []),
    formatBytes(bytesDone) + (bytes === undefined ? '' : ` of ${formatBytes(bytes)}`),
    `${formatBytes(rate)}/s`,
    ...(bytes === undefined || rate === 0
      ? []
      : [`${formatSeconds(Math.max(0, bytes - bytesDone) / rate)} left`]),
  ].join(', ');
}

/** One line that is rewritten on a terminal, and elsewhere a new one now and then. */
export function showProgress(): { update: (progress: LoadProgress) => void; close: () => void } {
  const { stderr } = process;
  let started: number | undefined;
  let shownAt = 0;
  return {
    update(progress) {
      const seconds = (performance.now() - (started ??= performance.now())) / 1000;
      if (seconds - shownAt < (stderr.isTTY ? 0.2 : shownAt === 0 ? 1 : 10)) return;
      shownAt = seconds;
      const line = `Landing: ${describeProgress(progress, seconds)}`;
      stderr.write(stderr.isTTY ? `\r\x1b[K${line.slice(0, (stderr.columns || 80) - 1)}` : `${line}\n`);
    },
    close() {
      if (stderr.isTTY && shownAt > 0) stderr.write('\r\x1b[K');
    },
  };
}
