import { column, groupBy, sum, type Row } from './figures.js';

const FACTORS = ['carrier', 'quarter', 'stops'];

/**
 * Weighted least squares on the route and some factors, by backfitting: each in turn takes the mean of what is left,
 * until nothing moves. The HQL solves the normal equations instead.
 */
function fit(fares: Row[], response: string, factors: string[]) {
  const markets: Row[] = fares.map((market) => ({ ...market, left: Number(market[response]) }));
  const terms = [...factors.map((factor) => [factor]), ['origin', 'dest']].map((key) =>
    groupBy(markets, key, (rows) => ({ rows, passengers: sum(column(rows, 'passengers')), effect: 0 })),
  );
  for (let moved = Infinity; moved > 1e-10;) {
    moved = 0;
    for (const level of terms.flat()) {
      const step = sum(level.rows.map((row) => row.left * row.passengers)) / level.passengers;
      for (const row of level.rows) row.left -= step;
      level.effect += step;
      moved = Math.max(moved, Math.abs(step));
    }
  }
  return { terms, residuals: column(markets, 'left') };
}

export function likeForLike(fares: Row[]): Row[] {
  const { terms } = fit(fares, 'fare', FACTORS);
  return FACTORS.flatMap((factor, index) => {
    const levels = terms[index];
    const average =
      sum(levels.map((level) => level.effect * level.passengers)) / sum(column(levels, 'passengers'));
    return levels.map((level) => ({
      factor,
      level: String(level[factor]),
      markets: level.rows.length,
      premium: level.effect - average,
    }));
  });
}

/** The standard errors of non-stop against connecting, by the Frisch-Waugh-Lovell theorem. */
export function nonStopErrors(fares: Row[]): { byMarket: number; byCityPair: number; cityPairs: number } {
  const { terms, residuals } = fit(fares, 'fare', FACTORS);
  const unexplained = fit(fares, 'is_non_stop', ['carrier', 'quarter']).residuals;
  const total = (term: (index: number) => number) =>
    sum(fares.map(({ passengers }, index) => passengers * term(index)));
  const information = total((index) => unexplained[index] ** 2);

  const df = fares.length - (terms.flat().length - FACTORS.length);
  const variance = (total((index) => residuals[index] ** 2) / total(() => 1)) * (fares.length / df);
  const inflation = total((index) => fares[index].passengers) / total(() => 1);

  const scores = fares.map(({ origin, dest, passengers }, index) => ({
    pair: [origin, dest].sort().join(),
    score: passengers * unexplained[index] * residuals[index],
  }));
  const pairs = groupBy(scores, ['pair'], (rows) => ({ square: sum(column(rows, 'score')) ** 2 }));
  return {
    byMarket: Math.sqrt((variance * inflation) / information),
    byCityPair: Math.sqrt((sum(column(pairs, 'square')) * pairs.length) / (pairs.length - 1)) / information,
    cityPairs: pairs.length,
  };
}
