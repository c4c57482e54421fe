import { counted } from '../../../wording.js';
import { chartFigure, tableFigure, type FigureSize } from '../blocks/figure.js';
import { renderTable } from '../blocks/table.js';
import { datasetOf, groupBy, matching, type Dataset, type Row } from '../dataset.js';
import { markup, type Content, type Markup } from '../markup.js';
import { inlineMarkup } from '../wording.js';
import { figureOf, type Model, type ModelContext } from './model.js';

export const TOP_FEATURES = 10;

/** What the model is, and the settings that were tried. */
export function introduce({ name, node, version, details }: Model, allTrials: Dataset): Markup {
  const trials = allTrials.rows
    .filter(({ model }) => model === name)
    .sort((a, b) => Number(a.trial) - Number(b.trial));
  const rows = trials.map(({ params, metric, score, seconds, is_best }) => ({
    settings: settingsOf(JSON.parse(String(params)) as object),
    [`cross-validated ${String(metric)}`]: score ?? null,
    seconds: seconds ?? null,
    chosen: is_best ?? null,
  }));
  const tried =
    trials.length > 1 &&
    markup`<details class="rows"><summary>The ${trials.length} settings tried</summary>
      ${renderTable(datasetOf(rows), { seconds: { format: ',.1f' } })}</details>`;
  const settings = settingsOf(details.params);
  return markup`<div class="model-name"><h4>${name}</h4>
    <p class="note">${inlineMarkup(node.description ?? '')} ${settings && `Settings: ${settings}.`} ${version?.notes.join(' ')}</p>${tried}</div>`;
}

function settingsOf(params: object): string {
  const settings = Object.entries(params);
  return settings.map(([name, value]) => `${name}=${String(value)}`).join(', ');
}

export async function renderImportances(
  model: Model,
  all: Dataset,
  size: FigureSize,
  context: ModelContext,
): Promise<Content> {
  const own = all.rows.filter((row) => row.model === model.name);
  if (own.length === 0) return false;
  const rows = own
    .toSorted((a, b) => Math.abs(Number(b.importance)) - Math.abs(Number(a.importance)))
    .map(({ feature = null, importance = null }) => ({ feature, importance }));
  const { importances, task } = model.details;
  const isSigned = importances === 'coefficients';
  const importance = isSigned
    ? {
        label:
          task === 'classification' ? 'Change in log-odds per unit' : `Change in ${context.label} per unit`,
        format: '+,.3~r',
      }
    : {
        label: task === 'clustering' ? 'Share of the spread between clusters' : 'Share of importance',
        format: '.1%',
      };
  const figure = figureOf(
    isSigned ? 'Coefficients' : 'Importances',
    [model],
    datasetOf(rows),
    { importance },
    context,
  );
  const features = Number(own[0]?.features);
  const note =
    features > rows.length
      ? `The largest ${rows.length} of ${counted(features, 'feature')}.`
      : 'Every feature.';
  return chartFigure(
    { ...figure, note },
    { mark: 'bar', x: { field: 'importance' }, y: { field: 'feature' } },
    { size },
  );
}

/** The size of each cluster, and its centre with the clusters side by side. */
export async function renderClusters(model: Model, all: Dataset, context: ModelContext): Promise<Markup[]> {
  const rows = matching(all, { model: model.name }).rows.toSorted(
    (a, b) => Number(a.cluster) - Number(b.cluster),
  );
  const nameOf = ({ cluster }: Row): string => `Cluster ${String(cluster)}`;
  const sizes = [...groupBy(rows, nameOf)].map(([cluster, [first]]) => ({
    cluster,
    rows: first?.size ?? null,
  }));
  const centres = [...groupBy(rows, ({ feature }) => String(feature))].map(([feature, cells]) => ({
    feature,
    ...Object.fromEntries(cells.map((cell) => [nameOf(cell), cell.centre ?? null])),
  }));
  const styles = Object.fromEntries(sizes.map(({ cluster }) => [cluster, { format: ',.2f' }]));
  return [
    await chartFigure(figureOf('Size of each cluster', [model], datasetOf(sizes), {}, context), {
      mark: 'bar',
      x: { field: 'rows' },
      y: { field: 'cluster' },
    }),
    tableFigure({
      ...figureOf('Centre of each cluster', [model], datasetOf(centres), styles, context),
      note: 'Each feature is in its own unit. For a flag or a category, it is the share of rows that have it.',
    }),
  ];
}
