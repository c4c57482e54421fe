import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { labelOf } from '../link.js';
import type { Settings } from '../settings.js';

const PRIVATE = { mode: 0o600 };
/** `!connect` under any of its names, or a misspelling of it before a URL; then the URL and the user. */
const LOGIN = /^(.*!(?:con\w*|op\w*|\S+(?=\s+["']?jdbc:))\s+)("[^"]*"|'[^']*'|\S+)(\s+\S+)?/;
const HOLDS_SECRET = /(?:password|passwd|secret|token)[\w.]*["']?\s*(?:=|["'])|identified\s+by/i;

/** The line as it may be kept, or undefined if it may not. */
export function historyEntry(line: string): string | undefined {
  const [, command, url = '', user = ''] = LOGIN.exec(line) ?? [];
  if (command !== undefined) {
    const bare = url.replace(/^["']|["']$/g, '');
    const settings = bare
      .slice(bare.search(/[;?#]|$/))
      .replace(/[;?#](?:[^=;]*(?:password|secret|token)|http\.)[^;]*/gi, '');
    return command + labelOf(bare) + settings + user;
  }
  return line.trim() === '' || HOLDS_SECRET.test(line) ? undefined : line;
}

/** Oldest first. Trims the file to `maxHistoryRows`. */
export function loadHistory({ historyFile, maxHistoryRows }: Settings): string[] {
  if (!existsSync(historyFile)) return [];
  const lines = readFileSync(historyFile, 'utf8').split('\n').filter(Boolean);
  const kept = lines.slice(Math.max(lines.length - maxHistoryRows, 0));
  if (kept.length < lines.length)
    writeFileSync(historyFile, kept.map((line) => `${line}\n`).join(''), PRIVATE);
  return kept;
}

/** Appends, so that two prompts at once do not lose each other's lines. */
export function saveToHistory({ historyFile, maxHistoryRows }: Settings, entry: string): void {
  if (maxHistoryRows > 0) appendFileSync(historyFile, `${entry}\n`, PRIVATE);
}
