import { MARKS } from './marks.js';

const MAX_LENGTH = 80;

/** The start of a user's text, in backticks, for a message. A tab shows as a space, and other controls by their code. */
export function excerpt(text: string): string {
  const shown = text
    .replaceAll(MARKS.number, '')
    .trim()
    .slice(0, MAX_LENGTH)
    .replace(new RegExp(`[\\t\\r\\n${MARKS.lf}${MARKS.cr}]`, 'g'), ' ')
    .replace(/\p{Cc}/gu, (char) => `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`);
  return `\`${shown}\``;
}
