import { counted } from '../../../wording.js';
import { frame, tableFigure } from '../blocks/figure.js';
import { heading, type BlockContext, type Rendered } from '../blocks/render-block.js';
import { datasetOf, groupBy } from '../dataset.js';
import type { Facts, NodeFacts } from '../facts.js';
import { formatTime } from '../format-value.js';
import type { Report } from '../load-reports.js';
import { markup } from '../markup.js';
import type { Part } from '../render-part.js';
import { renderLineage } from './lineage-graph.js';
import { renderNodeEntry } from './node-entry.js';
import { renderSource } from './render-source.js';

/** The part about the warehouse itself, which every project gets. */
export async function renderInventory(reports: readonly Report[], context: BlockContext): Promise<Part> {
  const { facts } = context;
  const all = [...facts.nodes.values()];
  const profiles = new Map(reports.flatMap((report) => [...report.profiles]));
  const databases = await Promise.all(
    [...groupBy(all, ({ node }) => node.database)].map(async ([database, members]) => {
      const sources = members.filter(({ files }) => files.length > 0);
      const loaded = await Promise.all(
        sources.map((source) => renderSource(source, profiles.get(source.node.name), context)),
      );
      return [heading(`Database ${database}`), ...tables(database, members, facts), ...loaded.flat()];
    }),
  );
  const tally = [...groupBy(all, ({ standing }) => standing.status)].map(
    ([status, { length }]) => `${length} ${status === 'no-data' ? 'without data' : status}`,
  );
  return {
    id: 'warehouse',
    title: 'The warehouse',
    description: `Where the figures come from. The project has ${counted(all.length, 'node')}${all.length > 0 ? `: ${tally.join(', ')}` : ''}.`,
    summary: [],
    blocks: [...databases.flat(), ...recentRuns(facts)],
  };
}

function tables(database: string, members: readonly NodeFacts[], facts: Facts): Rendered[] {
  const lineage = { title: `Lineage of ${database}`, note: 'Each table is built from those to its left.' };
  const list = { title: `Tables of ${database}`, note: 'Each line opens to its columns and audits.' };
  const entries = members
    .toSorted((a, b) => a.node.name.localeCompare(b.node.name))
    .map((one) => renderNodeEntry(one, facts.readAt));
  return [
    { ...lineage, markup: frame(lineage, renderLineage(database, members, facts), 'wide') },
    { ...list, markup: frame(list, markup`${entries}`, 'wide') },
  ];
}

function recentRuns({ runs }: Facts): Rendered[] {
  if (runs.length === 0) return [];
  const rows = runs.map(({ run, startedAt, command, outcome, seconds, nodes }) => {
    const tally = (status: string): number => nodes.filter((node) => node.status === status).length;
    return {
      started: formatTime(startedAt),
      command,
      outcome,
      seconds: outcome === 'unfinished' ? null : seconds,
      built: tally('built'),
      unchanged: tally('unchanged'),
      no_data: tally('no-data'),
      waiting: tally('waiting'),
      failed: tally('failed'),
      blocked: tally('blocked'),
      run,
    };
  });
  const figure = {
    title: 'Recent runs',
    note: markup`<code>farehouse history RUN</code> gives the statements and logs of each.`,
    data: datasetOf(rows),
    styles: { seconds: { format: ',.1f' } },
  };
  return [heading('Runs'), { title: figure.title, markup: tableFigure(figure) }];
}
