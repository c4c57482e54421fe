import { posix } from 'node:path';
import { counted, formatCount } from '../../../wording.js';
import { tableFigure, type Figure } from '../blocks/figure.js';
import { guarded, placeholder, type BlockContext, type Rendered } from '../blocks/render-block.js';
import { absences, renderBadges } from '../caveats.js';
import { datasetOf, groupBy } from '../dataset.js';
import type { NodeFacts } from '../facts.js';
import type { Profile } from '../load-reports.js';
import { profileSource } from './profile-source.js';

type Contents = Pick<Figure, 'data' | 'styles' | 'note' | 'limit'>;

const MAX_FILES = 1000;

/** What a source holds: its files, why rows were rejected, and its columns. */
export async function renderSource(
  source: NodeFacts,
  profile: Profile | undefined,
  context: BlockContext,
): Promise<Rendered[]> {
  const { node, files } = source;
  const { facts, notices, fetchRows } = context;

  const table = (
    title: string,
    tables: readonly string[],
    read: () => Promise<Contents>,
  ): Promise<Rendered> => {
    const badges = renderBadges(tables, facts, notices);
    const instead = (text: string, className: string): Rendered =>
      placeholder(title, text, className, badges);
    return guarded(`${node.file.path}:1`, context, instead, async () => ({
      title,
      markup: tableFigure({ title, badges, ...(await read()) }),
    }));
  };

  const loaded = table(`Files in ${node.name}`, [node.name], () => Promise.resolve(fileList(source)));

  const rejectsTitle = `Rows rejected from ${node.name}`;
  const rejected = files.some(({ rejects }) => rejects > 0)
    ? table(rejectsTitle, [node.name], () => Promise.resolve(rejectList(source)))
    : placeholder(rejectsTitle, 'None.', 'absent');

  const title = `Columns of ${node.name}`;
  const columns =
    profile && absences(profile.query.tables, facts).length === 0
      ? table(title, profile.query.tables, async () => ({ ...profile, data: await fetchRows(profile.query) }))
      : table(title, [node.name], () => profileSource(source, fetchRows));
  return Promise.all([loaded, rejected, columns]);
}

function fileList({ files }: NodeFacts): Contents {
  const total = (key: 'rows' | 'rejects'): number => files.reduce((sum, file) => sum + file[key], 0);
  const isAnyHeld = files.some(({ heldBack }) => heldBack !== undefined);
  const list = files.map(({ file, bytes, rows, rejects, heldBack = null }) => ({
    // The folder it came from is the analyst's business, not the reader's.
    file: posix.basename(file),
    bytes,
    rows,
    rejects,
    ...(isAnyHeld && { held_back: heldBack }),
  }));
  return {
    data: datasetOf(list),
    styles: { bytes: { label: 'Bytes' }, rejects: { label: 'Rejected' } },
    note: `${counted(files.length, 'file')}: ${counted(total('rows'), 'row')} kept, ${formatCount(total('rejects'))} rejected.`,
    limit: MAX_FILES,
  };
}

function rejectList({ node, files }: NodeFacts): Contents {
  const counts = files.flatMap(({ reasons }) => Object.entries(reasons));
  const list = [...groupBy(counts, ([reason]) => reason)].map(([reason, perFile]) => ({
    reason,
    rows: perFile.reduce((sum, [, rows]) => sum + rows, 0),
    files: perFile.length,
  }));
  return {
    data: datasetOf(list.sort((a, b) => b.rows - a.rows)),
    styles: {},
    note: `${node.name}_rejects has the text of each.`,
  };
}
