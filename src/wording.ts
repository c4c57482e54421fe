/** `1,234` */
export function formatCount(count: number): string {
  // Loading Intl would show in the time of a small query.
  if (Number.isInteger(count) && Math.abs(count) < 1000) return String(count);
  return count.toLocaleString('en-US');
}

/**
 * The form of a word that agrees with a count.
 *
 * @example plural(2, 'file') // 'files'
 * @example plural(1, 'is', 'are') // 'is'
 */
export function plural(count: number, one: string, many = `${one}s`): string {
  return count === 1 ? one : many;
}

/** A count with its noun: `1 row`, `1,234 rows`. */
export function counted(count: number, one: string, many?: string): string {
  return `${formatCount(count)} ${plural(count, one, many)}`;
}

/** `4.2 s`, `3 min 5 s` */
export function formatSeconds(seconds: number): string {
  if (seconds < 60) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)} min ${whole % 60} s`;
}
