import {
  ascending,
  column,
  correlations,
  groupBy,
  mean,
  pick,
  profile,
  sum,
  summary,
  type Row,
} from './figures.js';

const STATES = ['Texas', 'North Carolina', 'Tennessee', 'Virginia', 'Florida', 'Georgia'];

export const weightedFare = (rows: Row[]) =>
  sum(rows.map(({ fare, passengers }) => fare * passengers)) / sum(column(rows, 'passengers'));

const totals = (rows: Row[]) => ({ markets: rows.length, passengers: sum(column(rows, 'passengers')) });

/** The markets that a company could have bought, with the three factors of the answers. */
export function relocationFares(markets: Row[]): Row[] {
  return markets
    .filter(({ dest_state, fare, bulk_fare }) => STATES.includes(dest_state) && fare >= 20 && !bulk_fare)
    .map((market) => ({
      ...market,
      carrier: [market.ticket_carrier, ...market.carrier_group.split(':'), market.reporting_carrier].find(
        (code) => code !== '99' && code !== '--',
      ),
      is_non_stop: market.market_coupons === 1,
      stops: market.market_coupons === 1 ? 'non-stop' : 'connecting',
    }));
}

export function relocationOptions(markets: Row[]): Row[] {
  const key = ['origin', 'dest_state', 'carrier', 'quarter', 'is_non_stop'];
  return groupBy(relocationFares(markets), key, (rows) => ({
    ...totals(rows),
    weighted_fare: weightedFare(rows),
    is_thin: rows.length < 10,
  }));
}

export function db1bTables(markets: Row[]): Record<string, Row[]> {
  const southern = markets
    .filter(({ dest_state }) => STATES.includes(dest_state))
    .map((market) => ({ ...market, stops: market.market_coupons - 1 }) as Row);
  const midRange = southern.filter(({ distance_group }) => distance_group === 2 || distance_group === 3);
  const both = Object.entries({ southern_states: southern, southern_mid_range: midRange });
  const fareBy = (...key: string[]) =>
    groupBy(midRange, key, (rows) => ({
      ...totals(rows),
      avg_fare: mean(column(rows, 'fare')),
      weighted_fare: weightedFare(rows),
    }));
  const topCarriers = fareBy('reporting_carrier')
    .sort((a, b) => b.markets - a.markets || ascending(a.reporting_carrier, b.reporting_carrier))
    .slice(0, 4)
    .map(({ reporting_carrier }) => reporting_carrier);
  const onTop = midRange.filter(({ reporting_carrier }) => topCarriers.includes(reporting_carrier));

  return {
    profile: profile(markets),
    southern_states: southern,
    southern_mid_range: midRange,
    state_totals: groupBy(southern, ['dest_state'], totals),
    passengers_by_distance: groupBy(southern, ['distance_group'], totals),
    fare_summary: both.map(([table_name, rows]) => ({
      table_name,
      markets: rows.length,
      ...summary(column(rows, 'fare')),
    })),
    correlations: both.flatMap(([name, rows]) =>
      correlations(name, rows, ['passengers', 'fare', 'miles_flown']),
    ),
    distinct_counts: both.flatMap(([table_name, rows]) =>
      profile(rows.map((row) => pick(row, Object.keys(markets[0])))).map((row) => ({
        table_name,
        ...pick(row, ['column_name', 'distinct_values']),
      })),
    ),
    fare_by_carrier: fareBy('reporting_carrier'),
    fare_by_destination: fareBy('dest'),
    fare_by_distance: fareBy('distance_group'),
    fare_by_carrier_change: fareBy('carrier_change'),
    fare_by_stops: fareBy('stops'),
    fare_by_geo_type: fareBy('itin_geo_type'),
    fare_by_quarter: fareBy('quarter'),
    fare_by_carrier_quarter: fareBy('reporting_carrier', 'quarter'),
    fare_by_state_quarter: fareBy('dest_state', 'quarter'),
    ...anova('quarter_anova', midRange, 'quarter'),
    ...anova('carrier_change_anova', midRange, 'carrier_change'),
    ...anova('stops_anova', midRange, 'stops'),
    ...anova('carrier_anova', midRange, 'reporting_carrier'),
    ...anova('top_carrier_anova', onTop, 'reporting_carrier'),
    relocation_options: relocationOptions(markets),
  };
}

/** Enough to show that the right rows and columns went in. test/nodes/anova holds the tests themselves to scipy. */
function anova(name: string, rows: Row[], factor: string): Record<string, Row[]> {
  const squares = (values: number[]) =>
    sum(values.map((value) => value ** 2)) - sum(values) ** 2 / values.length;
  const groups = groupBy(rows, [factor], (group) => ({
    name: String(group[0][factor]),
    mean: mean(column(group, 'fare')),
    squares: squares(column(group, 'fare')),
  }));
  const df_between = groups.length - 1;
  const df_within = rows.length - groups.length;
  const ss_within = sum(column(groups, 'squares'));
  const ss_between = squares(column(rows, 'fare')) - ss_within;
  const f = ss_between / df_between / (ss_within / df_within);
  return {
    [name]: df_between > 0 ? [{ df_between, df_within, ss_between, ss_within, f }] : [],
    [`${name}_pairs`]: groups.flatMap((a) =>
      groups
        .filter((b) => a.name < b.name)
        .map((b) => ({ group_a: a.name, group_b: b.name, diff: b.mean - a.mean })),
    ),
  };
}
