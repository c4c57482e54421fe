export interface BenchModel {
  name: string;
  /** Audited as unique and not NULL. */
  key: string;
  sql: (source: string, ref: (model: string) => string) => string;
}

const GROUPINGS = {
  destination: 'destination_airport',
  airline: 'airline',
  cabin: 'cabin',
  legs: 'legs',
  weekday: 'dayofweek(flight_date)',
  flight_date: 'flight_date',
  search_date: 'search_date',
  days_ahead: 'days_ahead',
  basic: 'is_basic_economy',
  distance: 'coalesce(floor(miles / 250), -1)',
  fare_band: 'floor(total_fare / 50)',
};

/** Fifteen models over the offers: a cleaned table, one row per flight, eleven summaries and two joins. */
export const MODELS: readonly BenchModel[] = [
  {
    name: 'offers',
    key: 'offer_id',
    sql: (source) => `select concat(leg_id, '/', search_date) as offer_id, leg_id, search_date, flight_date,
  destination_airport, is_basic_economy, total_fare, total_travel_distance as miles,
  datediff(flight_date, search_date) as days_ahead,
  size(split(segments_airline_code, '[|][|]')) as legs,
  substring_index(segments_airline_name, '||', 1) as airline,
  substring_index(segments_cabin_code, '||', 1) as cabin
from ${source}
where total_fare > 0`,
  },
  {
    name: 'flights',
    key: 'leg_id',
    sql: (
      _,
      ref,
    ) => `select leg_id, max(airline) as airline, count(*) as searches, min(total_fare) as lowest, max(total_fare) as highest
from ${ref('offers')} group by leg_id`,
  },
  ...Object.entries(GROUPINGS).map(([name, expression]): BenchModel => ({
    name: `by_${name}`,
    key: 'level',
    sql: (
      _,
      ref,
    ) => `select ${expression} as level, count(*) as offers, avg(total_fare) as avg_fare, max(total_fare) as max_fare
from ${ref('offers')} group by 1`,
  })),
  {
    name: 'airline_swings',
    key: 'airline',
    sql: (_, ref) => `select f.airline, avg(f.highest - f.lowest) as swing, max(a.avg_fare) as avg_fare
from ${ref('flights')} f join ${ref('by_airline')} a on a.level = f.airline group by 1`,
  },
  {
    name: 'airline_premiums',
    key: 'airline',
    sql: (_, ref) => `select o.airline, avg(o.total_fare - d.avg_fare) as premium
from ${ref('offers')} o join ${ref('by_destination')} d on d.level = o.destination_airport group by 1`,
  },
];
