// The textbook bootstrap and metrics, which share nothing with the driver's.
import { expect } from 'chai';
import type { Sandbox } from '../../support/sandbox.js';
import { metricsOf } from './fixtures.js';

interface Scored {
  y: number;
  p: number;
}
type Measures = Record<string, (rows: Scored[]) => number>;

const RESAMPLES = 2000;

export const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;
const mse = (rows: Scored[]) => mean(rows.map(({ y, p }) => (y - p) ** 2));

export const REGRESSION: Measures = {
  rmse: (rows) => Math.sqrt(mse(rows)),
  mae: (rows) => mean(rows.map(({ y, p }) => Math.abs(y - p))),
  r2(rows) {
    const centre = mean(rows.map(({ y }) => y));
    return 1 - mse(rows) / mse(rows.map(({ y }) => ({ y, p: centre })));
  },
};

export const CLASSIFICATION: Measures = {
  auc_roc(rows) {
    const no = sorted(rows.filter(({ y }) => y === 0));
    const beaten = (p: number) => (countWhile(no, (q) => q < p) + countWhile(no, (q) => q <= p)) / 2;
    return mean(rows.filter(({ y }) => y === 1).map(({ p }) => beaten(p) / no.length));
  },
  auc_pr(rows) {
    const [yes, all] = [sorted(rows.filter(({ y }) => y === 1)), sorted(rows)];
    const from = (list: Float64Array, p: number) => list.length - countWhile(list, (q) => q < p);
    return mean([...yes].map((p) => from(yes, p) / from(all, p)));
  },
  accuracy: (rows) => mean(rows.map(({ y, p }) => Number(Number(p > 0.5) === y))),
  base_rate: (rows) => mean(rows.map(({ y }) => y)),
  log_loss: (rows) => mean(rows.map(({ y, p }) => -Math.log(y === 1 ? p : 1 - p))),
  brier: mse,
};

/** Each end must be within an eighth of the interval's width of this bootstrap's. `rows` have `key`, `y` and `prediction`. */
export async function expectIntervals(
  box: Sandbox,
  node: string,
  split: string,
  rows: Record<string, unknown>[],
  measures: Measures,
): Promise<void> {
  const lower = await metricsOf(box, node, split, 'lower');
  const upper = await metricsOf(box, node, split, 'upper');
  expect(lower).to.have.all.keys(Object.keys(measures));
  for (const [metric, [low, high]] of Object.entries(bootstrap(rows, measures))) {
    expect(lower[metric], `lower ${metric}`).to.be.closeTo(low, (high - low) / 8);
    expect(upper[metric], `upper ${metric}`).to.be.closeTo(high, (high - low) / 8);
  }
}

export function bootstrap(rows: Record<string, unknown>[], measures: Measures): Record<string, number[]> {
  const byKey = new Map<string, Scored[]>();
  for (const { key, y, prediction } of rows)
    byKey.set(String(key), [...(byKey.get(String(key)) ?? []), { y: Number(y), p: Number(prediction) }]);
  const groups = [...byKey.keys()].sort().map((key) => byKey.get(key));
  // Lehmer's generator, so that every run draws the same.
  let state = 1;
  const pick = () => groups[(state = (state * 48271) % 2147483647) % groups.length];
  const scores = Array.from({ length: RESAMPLES }, () => {
    const resample = groups.flatMap(pick);
    return Object.values(measures).map((measure) => measure(resample));
  });
  return Object.fromEntries(
    Object.keys(measures).map((metric, index) => {
      const values = Float64Array.from(scores, (score) => score[index]).sort();
      return [metric, [values[RESAMPLES * 0.025], values[RESAMPLES * 0.975]]];
    }),
  );
}

function sorted(rows: Scored[]): Float64Array {
  return Float64Array.from(rows, ({ p }) => p).sort();
}

function countWhile(values: Float64Array, holds: (value: number) => boolean): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(values[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}
