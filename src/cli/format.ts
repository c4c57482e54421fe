import { counted } from '../wording.js';

export { formatSeconds } from '../wording.js';

export function formatRows(rows: number | null): string {
  return rows === null ? '' : counted(rows, 'row');
}

/** `2026-01-31 23:59:59Z` */
export function formatTime(iso: string | null): string {
  return iso === null ? '' : iso.replace('T', ' ').replace(/\.\d+/, '');
}

export function indent(text: string, spaces = 4): string {
  return text.replace(/^/gm, ' '.repeat(spaces));
}

/** Lines of cells, with each column as wide as its widest cell. */
export function formatTable(rows: readonly (readonly string[])[]): string[] {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

/** `3 built, 1 failed` */
export function formatTally(items: readonly { status: string }[]): string {
  const statuses = [...new Set(items.map(({ status }) => status))].sort();
  const tally = statuses.map((name) => `${items.filter(({ status }) => status === name).length} ${name}`);
  return tally.join(', ') || 'no nodes';
}
