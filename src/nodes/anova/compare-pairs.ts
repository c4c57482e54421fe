import type { Anova, Group } from './anova.js';
import { studentizedRangeCritical, studentizedRangeTail } from './studentized-range.js';

const ALPHA = 0.05;

/** The mean of b minus the mean of a, by Tukey-Kramer and by Games-Howell (`gh_`). */
export interface Pair {
  group_a: string;
  group_b: string;
  diff: number;
  lower: number;
  upper: number;
  p_adj: number;
  gh_lower: number | null;
  gh_upper: number | null;
  gh_p_adj: number | null;
}

/** Every pair of groups, in their order, with simultaneous 95% intervals. Lazy, as each one costs integrals. */
export function* comparePairs(groups: readonly Group[], { ss_within, df_within }: Anova): Generator<Pair> {
  const critical = studentizedRangeCritical(ALPHA, groups.length, df_within);
  for (const [index, a] of groups.entries()) {
    for (const b of groups.slice(index + 1)) {
      const diff = b.mean - a.mean;
      const error = Math.sqrt(((ss_within / df_within) * (1 / a.count + 1 / b.count)) / 2);
      yield {
        group_a: a.name,
        group_b: b.name,
        diff,
        lower: diff - critical * error,
        upper: diff + critical * error,
        p_adj: studentizedRangeTail(Math.abs(diff) / error, groups.length, df_within),
        ...gamesHowell(a, b, groups.length),
      };
    }
  }
}

function gamesHowell(a: Group, b: Group, groups: number): Pick<Pair, 'gh_lower' | 'gh_upper' | 'gh_p_adj'> {
  const spreadA = a.variance / a.count;
  const spreadB = b.variance / b.count;
  const spread = spreadA + spreadB;
  if (a.count < 2 || b.count < 2 || spread === 0) return { gh_lower: null, gh_upper: null, gh_p_adj: null };
  const df = 1 / ((spreadA / spread) ** 2 / (a.count - 1) + (spreadB / spread) ** 2 / (b.count - 1));
  const diff = b.mean - a.mean;
  const error = Math.sqrt(spread / 2);
  const margin = studentizedRangeCritical(ALPHA, groups, df) * error;
  return {
    gh_lower: diff - margin,
    gh_upper: diff + margin,
    gh_p_adj: studentizedRangeTail(Math.abs(diff) / error, groups, df),
  };
}
