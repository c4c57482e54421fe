import { createPeriods, PERIOD_EXAMPLES } from '../../periods.js';
import type { Partitioning } from '../../project/partitioning.js';
import { columnsOf } from '../../warehouse/describe-query.js';
import type { Column } from '../../warehouse/version.js';
import type { AnalysisContext, NodeQuery, PeriodBounds } from '../analysis.js';
import { describeQuery, explainFailure, typedQuery } from './model-query.js';
import type { PartitionedModel } from './partition-header.js';
import { openPeriods } from './period-queries.js';

/** The columns that a model would have. */
export async function analyseModel(
  model: PartitionedModel,
  partitioning: Partitioning | undefined,
  context: AnalysisContext,
): Promise<Column[]> {
  if (partitioning) {
    const periods = createPeriods(partitioning.every, 'UTC');
    const sample = periods.sqlStart(periods.within(PERIOD_EXAMPLES[partitioning.every]).first);
    return (await openPeriods(model, partitioning, context, sample)).columns;
  }
  const rendered = model.sql.render(context.names);
  if (model.types.length === 0) return describeQuery(model, rendered, context);
  return columnsOf(await typedQuery(model, rendered, context), context.sql).catch(async (error: unknown) => {
    throw await explainFailure(model, rendered, error, context);
  });
}

/** The query that a build would run, over the stand-ins of `context`. */
export async function modelQuery(
  model: PartitionedModel,
  partitioning: Partitioning | undefined,
  context: AnalysisContext,
  period: PeriodBounds | undefined,
): Promise<NodeQuery> {
  if (partitioning && period) {
    const queries = await openPeriods(model, partitioning, context, period.start);
    const earlier = (): string => context.names.standIn?.(model.name) ?? '';
    return { text: queries.select(period, earlier), explain: (error) => queries.explain(error) };
  }
  const rendered = model.sql.render(context.names);
  return {
    text: await typedQuery(model, rendered, context),
    explain: (error) => rendered.explain(error, Infinity),
  };
}
