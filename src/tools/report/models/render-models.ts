import type { Task } from '../../../nodes/ml/algorithms.js';
import { detailsOf } from '../../../nodes/ml/details.js';
import { guarded, placeholder, type BlockContext, type Rendered } from '../blocks/render-block.js';
import { absences, publishersOf, renderBadges } from '../caveats.js';
import { groupBy } from '../dataset.js';
import { markup, type Content } from '../markup.js';
import type { BlockOf } from '../report-schema.js';
import { inlineMarkup } from '../wording.js';
import { compareModels } from './compare-models.js';
import { renderCurves } from './curves.js';
import { introduce, renderClusters, renderImportances, TOP_FEATURES } from './describe-model.js';
import { renderErrors } from './errors.js';
import { readTogether, type Model, type ModelContext } from './model.js';
import { renderScaling } from './scaling-study.js';

/** The models side by side, and then each by itself. */
export async function renderModels(
  block: BlockOf<'models'>,
  place: string,
  context: BlockContext,
): Promise<Rendered[]> {
  const { facts } = context;
  const title = block.models;
  const listed = publishersOf(block.nodes, facts);
  const isOneDatabase = new Set(listed.map(({ node }) => node.database)).size === 1;
  const models: Model[] = [];
  const missing: Content[] = [];
  for (const one of listed) {
    const { node, version } = one;
    const [absence] = absences(node.tables.slice(0, 1), facts);
    const details = absence ? undefined : detailsOf(version);
    const name = isOneDatabase ? node.name.slice(node.database.length + 1) : node.name;
    if (details) models.push({ ...one, name, details });
    else {
      const reason =
        absence?.reason.replace(node.tables[0] ?? '', node.name) ?? `${node.name} has no scores.`;
      missing.push(markup`<p class="absent">${reason}</p>${renderBadges([node.name], facts, [])}`);
    }
  }

  const instead = (text: string, className: string): Rendered => placeholder(title, text, className);
  const shown = [...groupBy(models, ({ details }) => details.task)].map(([task, alike]) =>
    guarded(place, context, instead, async () => {
      const label = block.label ?? alike[0]?.details.label ?? '';
      return { title, markup: markup`${await renderAlike(task, alike, { ...context, label })}` };
    }),
  );
  const note =
    block.note !== undefined && models.length > 0
      ? [{ title: '', markup: markup`<p class="text">${inlineMarkup(block.note)}</p>` }]
      : [];
  const unbuilt =
    missing.length > 0 ? [{ title: '', markup: markup`<div class="text">${missing}</div>` }] : [];
  return [...note, ...unbuilt, ...(await Promise.all(shown))];
}

async function renderAlike(task: Task, models: readonly Model[], context: ModelContext): Promise<Content> {
  const whole = (table: string): string => `select * from ${table}`;
  const largest = (table: string): string =>
    `select feature, importance, count(*) over () as features from ${table} order by abs(importance) desc, feature limit ${TOP_FEATURES}`;
  const [trials, importances, curves, clusters] = await Promise.all([
    readTogether(
      models.filter(({ details }) => details.tuning === 'full'),
      'trials',
      whole,
      context,
    ),
    readTogether(models, 'importances', largest, context),
    readTogether(models, 'curves', whole, context),
    readTogether(models, 'clusters', whole, context),
  ]);

  const each = models.map(async (model): Promise<Content> => {
    const rmse = model.details.metrics.find((row) => row.split === 'test' && row.metric === 'rmse');
    const figures = await Promise.all([
      renderImportances(model, importances, task === 'regression' ? 'third' : 'half', context),
      rmse && renderErrors(model, Number(rmse.value), context),
      clusters.rows.some((row) => row.model === model.name) && renderClusters(model, clusters, context),
    ]);
    const own =
      task === 'classification'
        ? markup`<div class="half">${introduce(model, trials)}${figures}</div>`
        : [introduce(model, trials), figures];
    return [own, await renderScaling(model, context)];
  });
  return Promise.all([compareModels(task, models, context), renderCurves(models, curves, context), ...each]);
}
