import betainc from '@stdlib/math-base-special-betainc';

/** All that the tests need to know of one level of the factor. */
export interface Group {
  name: string;
  count: number;
  /** Measured from any origin that all groups share. */
  mean: number;
  /** The sample variance; 0 for a single row. */
  variance: number;
}

export interface Anova {
  df_between: number;
  df_within: number;
  ss_between: number;
  ss_within: number;
  f: number;
  p: number;
  eta_squared: number;
  omega_squared: number;
  welch_f: number | null;
  welch_p: number | null;
}

/** Why these groups cannot be compared, if they cannot. */
export function whyNoAnova(groups: readonly Group[], factor: string, response: string): string | undefined {
  if (groups.length === 0) return `no row has both ${factor} and ${response}`;
  if (groups.length === 1)
    return `${factor} has only one value (${groups[0]?.name}), and a comparison needs two`;
  if (groups.every(({ count }) => count === 1)) return `each value of ${factor} has only one row`;
  if (groups.every(({ variance }) => variance === 0)) return `${response} does not vary within any ${factor}`;
  return undefined;
}

/** One-way analysis of variance, with effect sizes and Welch's test. */
export function anova(groups: readonly Group[]): Anova {
  const rows = sum(groups, ({ count }) => count);
  const grandMean = sum(groups, ({ count, mean }) => count * mean) / rows;
  const ssBetween = sum(groups, ({ count, mean }) => count * (mean - grandMean) ** 2);
  const ssWithin = sum(groups, ({ count, variance }) => (count - 1) * variance);
  const dfBetween = groups.length - 1;
  const dfWithin = rows - groups.length;
  const meanSquare = ssWithin / dfWithin;
  const f = ssBetween / dfBetween / meanSquare;
  return {
    df_between: dfBetween,
    df_within: dfWithin,
    ss_between: ssBetween,
    ss_within: ssWithin,
    f,
    p: fTail(f, dfBetween, dfWithin),
    eta_squared: ssBetween / (ssBetween + ssWithin),
    omega_squared: (ssBetween - dfBetween * meanSquare) / (ssBetween + ssWithin + meanSquare),
    ...welch(groups),
  };
}

/** Each group is weighted by the inverse of its variance, so the test is undefined when one has none. */
function welch(groups: readonly Group[]): Pick<Anova, 'welch_f' | 'welch_p'> {
  if (groups.some(({ variance }) => variance === 0)) return { welch_f: null, welch_p: null };
  const k = groups.length;
  const weight = ({ count, variance }: Group): number => count / variance;
  const total = sum(groups, weight);
  const centre = sum(groups, (group) => weight(group) * group.mean) / total;
  const between = sum(groups, (group) => weight(group) * (group.mean - centre) ** 2) / (k - 1);
  const imbalance =
    sum(groups, (group) => (1 - weight(group) / total) ** 2 / (group.count - 1)) / (k * k - 1);
  const f = between / (1 + 2 * (k - 2) * imbalance);
  return { welch_f: f, welch_p: fTail(f, k - 1, 1 / (3 * imbalance)) };
}

/** Taken directly, since `1 - cdf` is noise under 1e-12; and from the side on which `x` keeps its digits. */
function fTail(f: number, df1: number, df2: number): number {
  const x = (df1 * f) / (df1 * f + df2);
  if (x < 0.5) return betainc(x, df1 / 2, df2 / 2, true, true);
  return betainc(df2 / (df1 * f + df2), df2 / 2, df1 / 2, true, false);
}

function sum(groups: readonly Group[], term: (group: Group) => number): number {
  return groups.reduce((total, group) => total + term(group), 0);
}
