import { quoteTable } from '../../sql/quote.js';
import { rowsOf } from '../../warehouse/version.js';
import { tableFigure, type Figure } from '../blocks/figure.js';
import { guarded, placeholder, type BlockContext, type Rendered } from '../blocks/render-block.js';
import { absences, renderBadges } from '../caveats.js';
import { datasetOf } from '../dataset.js';
import type { NodeFacts } from '../facts.js';
import { count } from '../format-value.js';
import type { Profile } from '../load-reports.js';
import { generatedQuery } from '../query.js';
import { profileSource } from './profile-source.js';

type Contents = Pick<Figure, 'data' | 'styles' | 'note'>;

/** What a source holds: its files, why rows were rejected, and its columns. */
export async function renderSource(
  source: NodeFacts,
  profile: Profile | undefined,
  context: BlockContext,
): Promise<Rendered[]> {
  const { node, version, files } = source;
  const { facts, notices, fetchRows } = context;
  if (files.length === 0) return [];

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

  const rejects = `${node.name}_rejects`;
  const rejectsTitle = `Rows rejected from ${node.name}`;
  const byReason = `select reason, count(*) as rows from ${quoteTable(rejects)} group by reason order by 2 desc, 1`;
  const rejected =
    rowsOf(version?.tables[rejects]) === 0
      ? placeholder(rejectsTitle, 'None. Every row of its files is in the table.', 'absent')
      : table(rejectsTitle, [rejects], async () => ({
          data: await fetchRows(generatedQuery([rejects], byReason)),
          styles: {},
          note: `${rejects} has the text of each.`,
        }));

  const title = `Columns of ${node.name}`;
  const columns =
    profile && absences(profile.query.tables, facts).length === 0
      ? table(title, profile.query.tables, async () => ({ ...profile, data: await fetchRows(profile.query) }))
      : table(title, [node.name], () => profileSource(source, fetchRows));
  return Promise.all([loaded, rejected, columns]);
}

function fileList({ files }: NodeFacts): Contents {
  const total = (key: 'rows' | 'rejects'): number => files.reduce((sum, file) => sum + file[key], 0);
  return {
    data: datasetOf(files.map(({ name, bytes, rows, rejects }) => ({ file: name, bytes, rows, rejects }))),
    styles: { bytes: { label: 'Size (bytes)', format: '.3~s' }, rejects: { label: 'Rejected' } },
    note: `${count(files.length, 'file')}: ${count(total('rows'), 'row')} kept, ${total('rejects').toLocaleString('en-US')} rejected.`,
  };
}
