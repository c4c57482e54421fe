import type { Grain } from '../../../periods.js';
import { faultOfPattern, FolderPattern } from '../folder-pattern.js';

export interface GuessedPattern {
  by: string;
  every: Grain;
  path: string;
}

const LETTERS = ['%Y', '%m', '%d', '%H'];
const GRAINS: Readonly<Record<number, Grain>> = { 2: 'month', 3: 'day', 4: 'hour' };

/** The `partition` under which most of these folders are periods, if there is one. */
export function guessPattern(folders: readonly string[]): GuessedPattern | undefined {
  const guesses = new Map(
    folders.flatMap((folder) => patternOf(folder) ?? []).map((guess) => [guess.path, guess]),
  );
  for (const guess of guesses.values()) {
    const pattern = new FolderPattern(guess.path, guess.every);
    const labels = folders.flatMap((folder) => pattern.labelOf(folder) ?? []);
    if (labels.length * 2 <= folders.length) continue;
    // Months are often named by their first day.
    const isMonthly =
      guess.every === 'day' && labels.length > 2 && labels.every((label) => label.endsWith('-01'));
    return isMonthly && guess.path.includes('-%d')
      ? { ...guess, every: 'month', path: guess.path.replace('%d', '01') }
      : guess;
  }
  return undefined;
}

/** The numbers in a path, from the first that can be a year, are the year, month, day and hour. */
function patternOf(folder: string): GuessedPattern | undefined {
  let used = 0;
  const escaped = folder.replace(/%3A/gi, ':').replaceAll('%', '%%');
  const path = escaped.replace(/\d+/g, (digits) => {
    if (used === 0 && /^(19|20)\d\d(\d\d){0,3}$/.test(digits))
      return LETTERS.slice(0, (used = digits.length / 2 - 1)).join('');
    return used > 0 && digits.length <= 2 ? (LETTERS[used++] ?? digits) : digits;
  });
  const every = GRAINS[Math.min(used, LETTERS.length)];
  if (!every || faultOfPattern(path, every) !== undefined) return undefined;
  const [, key] = /^([A-Za-z]\w*)=[^/]*$/.exec(path) ?? [];
  return { by: key ?? 'dt', every, path };
}
