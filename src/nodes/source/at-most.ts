import { counted } from '../../wording.js';

const MAX_LISTED = 10;

/** The first few of some sentences, and then one such as `And 3 more files.` */
export function atMost(lines: readonly string[], noun: string, nouns = `${noun}s`): string[] {
  const rest = lines.length - MAX_LISTED;
  if (rest <= 0) return [...lines];
  return [...lines.slice(0, MAX_LISTED), `And ${counted(rest, `more ${noun}`, `more ${nouns}`)}.`];
}
