import { counted, formatCount } from '../../../wording.js';
import { tableFigure } from '../blocks/figure.js';
import { heading, type BlockContext, type Rendered } from '../blocks/render-block.js';
import { datasetOf, groupBy } from '../dataset.js';
import type { Facts } from '../facts.js';
import { formatTime } from '../format-value.js';
import type { Report } from '../load-reports.js';
import { markup } from '../markup.js';
import type { Part } from '../render-part.js';
import { renderNodeTable } from './node-table.js';
import { renderLineage } from './render-lineage.js';
import { renderSource } from './render-source.js';
import { renderTimeline } from './timeline.js';

const TIMELINES = 3;

/** The part about the warehouse itself, which every project gets. */
export async function renderInventory(reports: readonly Report[], context: BlockContext): Promise<Part> {
  const { facts } = context;
  const all = [...facts.nodes.values()];
  const profiles = new Map(reports.flatMap((report) => [...report.profiles]));
  const sources = await Promise.all(
    all
      .filter(({ files }) => files.length > 0)
      .map((source) => renderSource(source, profiles.get(source.node.name), context)),
  );
  const tables = [...groupBy(all, ({ node }) => node.database)].map(([database, members]) =>
    renderNodeTable(database, members, facts),
  );
  const tally = [...groupBy(all, ({ standing }) => standing.status)].map(
    ([status, { length }]) => `${formatCount(length)} ${status === 'no-data' ? 'without data' : status}`,
  );
  return {
    id: 'warehouse',
    title: 'The warehouse',
    description: `Where the figures come from. The project has ${counted(all.length, 'node')}${all.length > 0 ? `: ${tally.join(', ')}` : ''}.`,
    summary: [],
    blocks: [
      ...screen('Lineage', lineage(reports, facts)),
      ...screen('Runs', [...timelines(facts), ...recentRuns(facts)]),
      ...screen('Tables', tables),
      ...screen('Loaded files', sources.flat()),
    ],
  };
}

function screen(title: string, blocks: Rendered[]): Rendered[] {
  return blocks.length > 0 ? [heading(title), ...blocks] : [];
}

function lineage(reports: readonly Report[], facts: Facts): Rendered[] {
  if (facts.nodes.size === 0) return [];
  const blocks = reports.flatMap(({ summary, blocks }) => [...summary, ...blocks]);
  const tables = blocks.flatMap(({ query }) => query?.tables ?? []);
  return [{ title: 'Lineage', markup: renderLineage(facts, tables) }];
}

/** Of the latest runs that did any work. The newest is open. */
function timelines(facts: Facts): Rendered[] {
  return facts.runs
    .filter(({ nodes }) => nodes.some(({ status }) => status === 'built' || status === 'failed'))
    .slice(0, TIMELINES)
    .map((run, index) => {
      const timeline = renderTimeline(run, facts);
      const folded = markup`<details class="rows"><summary>The earlier run of ${formatTime(run.startedAt)}</summary>${timeline}</details>`;
      return { title: 'Timeline', markup: index === 0 ? timeline : folded };
    });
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
  return [{ title: figure.title, markup: tableFigure(figure) }];
}
