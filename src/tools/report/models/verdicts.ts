import { lowerIsBetter } from '../../../nodes/ml/algorithms.js';
import { tableFigure } from '../blocks/figure.js';
import { datasetOf, groupBy } from '../dataset.js';
import type { Markup } from '../markup.js';
import { linesOf, type Line, type Metric } from './metrics.js';
import { figureOf, SPLITS, type Model, type ModelContext } from './model.js';

interface Range {
  lower: number;
  upper: number;
}

const NO_INTERVAL = 'No interval';

/** Each score's 95% interval, and what follows from it. A model is better only where the intervals leave no doubt. */
export function verdictTable(
  [name, metric]: [string, Metric],
  models: readonly Model[],
  context: ModelContext,
): Markup {
  const lines = models.flatMap(linesOf);
  const peers = groupBy(lines, (line) => rowsScored(line, name));
  const hasPeers = peers.size < lines.length;
  const rows = lines.map((line) => {
    const { value = null, lower = null, upper = null } = line.scoreOf(name);
    const others = peers.get(rowsScored(line, name))?.filter((other) => other !== line) ?? [];
    return {
      model: line.model.name,
      scored_on: SPLITS[line.split] ?? line.split,
      value,
      lower,
      upper,
      against_naive: againstNaive(line, name),
      ...(hasPeers && { against_others: againstOthers(line, others, name) }),
    };
  });
  const { label, format } = metric;
  const styles = {
    value: { label, format },
    lower: { label: '95% from', format },
    upper: { label: '95% to', format },
    against_naive: { label: 'Against the naive predictor' },
    against_others: { label: 'Against models scored on the same table' },
  };
  const isAnyOld = lines.some((line) => line.scoreOf(name).lower === undefined);
  const note = [
    'A model is called better than the naive predictor only when that score lies outside its interval, and better than another model only when their intervals do not overlap.',
    isAnyOld ? 'A model that an earlier release trained has no interval until it is trained again.' : '',
  ];
  return tableFigure({
    ...figureOf('How sure the scores are', models, datasetOf(rows), styles, context),
    note: note.join(' '),
  });
}

/** Scores can be compared only on the same label, table and cut of it. */
function rowsScored({ model, split, scoreOf }: Line, name: string): string {
  return JSON.stringify([model.node.reads[0]?.table, model.details.label, split, scoreOf(name).row_count]);
}

function rangeOf({ scoreOf }: Line, name: string): Range | undefined {
  const { lower, upper } = scoreOf(name);
  return typeof lower === 'number' && typeof upper === 'number' ? { lower, upper } : undefined;
}

function beats(one: Range, other: Range, metric: string): boolean {
  return lowerIsBetter(metric) ? one.upper < other.lower : one.lower > other.upper;
}

function againstNaive(line: Line, name: string): string {
  const own = rangeOf(line, name);
  const score = line.scoreOf(name).naive_value;
  if (!own || typeof score !== 'number') return NO_INTERVAL;
  const naive = { lower: score, upper: score };
  if (beats(own, naive, name)) return 'Better';
  return beats(naive, own, name) ? 'Worse' : 'No clear difference';
}

function againstOthers(line: Line, others: readonly Line[], name: string): string | null {
  const own = rangeOf(line, name);
  const measured = others.flatMap((other) => {
    const range = rangeOf(other, name);
    return range ? { ...range, name: other.model.name } : [];
  });
  if (others.length === 0) return null;
  if (!own || measured.length === 0) return NO_INTERVAL;
  const clause = (words: string, found: readonly { name: string }[]): string[] =>
    found.length > 0 ? [`${words} ${found.map((other) => other.name).join(', ')}`] : [];
  const clauses = [
    ...clause(
      'Better than',
      measured.filter((other) => beats(own, other, name)),
    ),
    ...clause(
      'Worse than',
      measured.filter((other) => beats(other, own, name)),
    ),
  ];
  return clauses.join('. ') || 'No clear difference';
}
