import type { MlDetails } from '../../../nodes/ml/details.js';
import { quoteString, quoteTable } from '../../../sql/quote.js';
import type { Figure } from '../blocks/figure.js';
import type { BlockContext } from '../blocks/render-block.js';
import { renderBadges } from '../caveats.js';
import type { Dataset } from '../dataset.js';
import type { NodeFacts } from '../facts.js';
import { generatedQuery } from '../query.js';
import type { ColumnStyles } from '../report-schema.js';

/** An `ml` node that is published with rows. */
export interface Model extends NodeFacts {
  /** Without its database, where that is no loss. */
  name: string;
  details: MlDetails;
}

export interface ModelContext extends BlockContext {
  /** What is predicted, with its unit. */
  label: string;
}

export const SPLITS: Readonly<Record<string, string>> = {
  train: 'training rows',
  test: 'test rows',
  later: 'later period',
};

/** One query for the same table of all these models, since a query costs more than its few rows. */
export function readTogether(
  models: readonly Model[],
  suffix: string,
  select: (table: string) => string,
  { fetchRows }: BlockContext,
): Promise<Dataset> {
  const withTable = models.filter(({ node }) => node.tables.includes(`${node.name}_${suffix}`));
  if (withTable.length === 0) return Promise.resolve({ columns: [], rows: [] });
  const selects = withTable.map(
    ({ node, name }) =>
      `select ${quoteString(name)} as model, * from (${select(quoteTable(`${node.name}_${suffix}`))})`,
  );
  return fetchRows(generatedQuery([], selects.join('\nunion all ')));
}

export function figureOf(
  title: string,
  models: readonly Model[],
  data: Dataset,
  styles: ColumnStyles,
  { facts, notices }: BlockContext,
): Figure {
  const names = models.map(({ node }) => node.name);
  return { title, data, styles, badges: renderBadges(names, facts, notices) };
}

export function capitalise(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
