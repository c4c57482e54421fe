import { heading, renderDataBlock, type BlockContext, type Rendered } from './blocks/render-block.js';
import { lineageOf, publishersOf } from './caveats.js';
import type { Facts, NodeFacts } from './facts.js';
import type { Block, Report } from './load-reports.js';
import { markup } from './markup.js';
import { renderModels } from './models/render-models.js';
import { inlineMarkup } from './wording.js';

/** One database's share of the report, or the warehouse's. Its headings divide it into screens. */
export interface Part {
  id: string;
  title: string;
  description?: string;
  summary: Rendered[];
  blocks: Rendered[];
}

export async function renderPart(report: Report, context: BlockContext): Promise<Part> {
  const part = { id: `part-${report.database}`, title: report.title ?? report.database };
  const unloaded = unloadedSources(report, context.facts);
  if (unloaded.length > 0) {
    const line = markup`<p class="text absent">${inlineMarkup(howToLoad(report, unloaded))}</p>`;
    return { ...part, summary: [], blocks: [{ title: '', markup: line }] };
  }

  async function render(block: Block): Promise<Rendered[]> {
    const { settings } = block;
    if (settings.kind === 'heading') return [heading(settings.heading)];
    if (settings.kind !== 'models') return [await renderDataBlock(settings, block, report.columns, context)];
    return [heading(settings.models), ...(await renderModels(settings, block.place, context))];
  }
  const renderAll = async (blocks: Block[]): Promise<Rendered[]> =>
    (await Promise.all(blocks.map(render))).flat();
  const [summary, blocks] = await Promise.all([renderAll(report.summary), renderAll(report.blocks)]);
  return { ...part, description: report.description, summary, blocks };
}

/** The sources behind a report, if it has nothing to show until one of them has rows. */
function unloadedSources({ summary, blocks }: Report, facts: Facts): NodeFacts[] {
  const tables = [...summary, ...blocks].flatMap(({ settings, query }) =>
    settings.kind === 'models' ? settings.nodes : (query?.tables ?? []),
  );
  const sourcesOf = (names: string[]): NodeFacts[] =>
    lineageOf(names, facts).filter(({ node }) => node.filesOf !== undefined);
  const standsAlone = publishersOf(tables, facts).some(({ node }) => sourcesOf([node.name]).length === 0);
  const sources = sourcesOf(tables);
  return standsAlone || sources.some(({ standing }) => standing.rows) ? [] : sources;
}

function howToLoad({ empty }: Report, sources: NodeFacts[]): string {
  const troubled = sources.find(({ standing, files }) => standing.status === 'failed' || files.length > 0);
  if (troubled) return `\`${troubled.node.name}\` has no rows. \`farehouse status\` says why.`;
  const commands = sources.map(({ node }) => `\`farehouse load ${node.name} FILE...\``);
  return empty ?? `No data yet. Run ${commands.join(', ')} and then \`farehouse run\`.`;
}
