import { counted, formatCount, plural } from '../../../wording.js';
import type { NamedPart } from '../landing/manifest.js';
import type { Source } from '../spec/source-spec.js';
import type { Tally } from './convert/convert-parts.js';
import { OTHER_HEADER } from './convert/line-faults.js';
import type { Account } from './source-details.js';

/** How a part's lines add up, and whether it is held back. `misfit` says why it could not be converted at all. */
export function accountOf(
  part: NamedPart,
  source: Source,
  tally: Tally | undefined,
  misfit?: string,
): Account {
  const { rows, skipped } = tally ?? { rows: part.lines, skipped: 0 };
  const reasons = Object.fromEntries([...(tally?.reasons ?? [])].sort());
  const rejects = Object.values(reasons).reduce((sum, count) => sum + count, 0);
  const account: Account = {
    id: part.id,
    file: part.name,
    bytes: part.bytes,
    lines: part.lines + part.skipped,
    rows,
    rejects,
    skipped: part.skipped + skipped,
    withheld: 0,
    reasons,
  };
  const why = misfit ?? whyMiscounted(part.lines, rows + rejects + skipped) ?? whyRejected(account, source);
  return why === undefined ? account : holdBack(account, why);
}

export function holdBack(account: Account, heldBack: string): Account {
  return { ...account, rows: 0, withheld: account.rows, heldBack };
}

export function isHeldBack(account: Account | undefined): boolean {
  return account?.heldBack !== undefined;
}

/** The client counted the lines as it landed them, and Spark has counted them again. */
function whyMiscounted(landed: number, read: number): string | undefined {
  if (read === landed) return undefined;
  const was = (count: number): string => plural(count, 'was', 'were');
  return `${counted(landed, 'line')} ${was(landed)} landed and ${formatCount(read)} ${was(read)} read, so its copy in HDFS is damaged. Unload it and load it again.`;
}

function whyRejected({ rows, rejects, reasons }: Account, source: Source): string | undefined {
  if (reasons[OTHER_HEADER])
    return 'It has a second header with other columns. Load its parts as separate files.';
  const [commonest] = Object.entries(reasons).sort((a, b) => b[1] - a[1]);
  if (!commonest || rejects / (rows + rejects) <= source.max_rejects) return undefined;
  const limit = `${Number((source.max_rejects * 100).toPrecision(6))}%`;
  return `${formatCount(rejects)} of its ${counted(rows + rejects, 'row')} ${plural(rejects, 'is a reject', 'are rejects')}, above the limit of ${limit}. Most often ${commonest[0]}.`;
}
