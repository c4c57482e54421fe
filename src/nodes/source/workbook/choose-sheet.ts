import { atMost } from '../at-most.js';
import { Misfit, MissingColumns } from '../read/refusal.js';
import { excerpt } from '../sniff/excerpt.js';
import { describeWeakMatch } from '../sniff/match-columns.js';
import { sniff, type Sniffed } from '../sniff/sniff.js';
import type { Source } from '../spec/source-spec.js';
import { headOfSheet } from './sheet-text.js';
import type { Sheet, Workbook } from './workbook.js';

const HEAD_CHARACTERS = 1 << 17;

export interface Fit {
  sheet: Sheet;
  sniffed: Sniffed;
}

/**
 * The first sheet that fits well, and the others that do. A cover or a summary may share a name or two with the source,
 * so such a sheet is taken only for want of a better, and only from a workbook that was named.
 */
export async function chooseSheet(
  workbook: Workbook,
  source: Source,
  isFound: boolean,
): Promise<Fit & { others: Sheet[] }> {
  const fits: Fit[] = [];
  const misfits: [Sheet, Misfit][] = [];
  for (const sheet of sheetsToTry(workbook, source.sheet)) {
    const { text } = await headOfSheet(workbook, sheet, HEAD_CHARACTERS);
    try {
      fits.push({ sheet, sniffed: sniff(text, source) });
    } catch (error) {
      if (!(error instanceof Misfit)) throw error;
      misfits.push([sheet, error]);
    }
  }
  const weakness = ({ sniffed }: Fit): string | undefined => describeWeakMatch(sniffed.match, source);
  const good = fits.filter((fit) => weakness(fit) === undefined);
  const [best] = fits.toSorted((a, b) => b.sniffed.match.fields.size - a.sniffed.match.fields.size);
  const chosen = good[0] ?? (isFound ? undefined : best);
  if (chosen) return { ...chosen, others: good.slice(1).map(({ sheet }) => sheet) };
  if (best) throw new Misfit(`Sheet ${excerpt(best.sheet.name)}: ${weakness(best)}`);
  return refuseAll(misfits);
}

/** The one with this name, or else at this place, counted from 1. Without a name, all that are not hidden. */
export function sheetsToTry({ sheets }: Workbook, wanted: string | undefined): Sheet[] {
  if (wanted === undefined) return sheets.filter(({ isHidden }) => !isHidden);
  const named = sheets.find(({ name }) => name.trim().toLowerCase() === wanted.trim().toLowerCase());
  const sheet = named ?? (/^\d+$/.test(wanted) ? sheets[Number(wanted) - 1] : undefined);
  if (sheet) return [sheet];
  throw new Misfit(`It has no sheet ${excerpt(wanted)}, only ${listSheets(sheets)}.`);
}

export function listSheets(sheets: readonly Sheet[]): string {
  return sheets
    .slice(0, 20)
    .map(({ name }) => excerpt(name))
    .join(', ');
}

function refuseAll(misfits: readonly [Sheet, Misfit][]): never {
  // How its fields are separated is no question for a sheet.
  const reasons = misfits.map(
    ([{ name }, { message }]) =>
      `Sheet ${excerpt(name)}: ${message.replace(/ The source's `delimiter` is .*/, '')}`,
  );
  const message = atMost(reasons, 'sheet').join(' ') || 'It has no visible sheet.';
  throw misfits.some(([, misfit]) => misfit instanceof MissingColumns)
    ? new MissingColumns(message)
    : new Misfit(message);
}
