import {
  ascending,
  column,
  correlations,
  groupBy,
  mean,
  pearson,
  pick,
  profile,
  quartiles,
  stddev,
  summary,
  type Row,
} from './figures.js';

/** The federal holidays of 2022 in the months of the samples. Juneteenth fell on a Sunday. */
const HOLIDAYS = ['05-30', '06-19', '06-20', '07-04', '09-05', '10-10', '11-11', '11-24'].map(
  (day) => `2022-${day}`,
);
const SEASONS = 'winter winter spring spring spring summer summer summer autumn autumn autumn winter'.split(
  ' ',
);
const SEATS = 'none low low low medium medium medium high high high high'.split(' ');
const ROUTE = ['starting_airport', 'destination_airport'];
const NUMBERS = ['total_fare', 'base_fare', 'seats_remaining', 'total_travel_distance', 'legs'];
const TRIMMED = [
  ...'search_date flight_date starting_airport destination_airport is_basic_economy is_refundable is_non_stop'.split(
    ' ',
  ),
  ...'base_fare total_fare seats_remaining total_travel_distance segments_distance'.split(' '),
  ...'first_departure_time first_arrival_time cabin airline'.split(' '),
];

const weekdayOf = (date: string) => new Date(date).getUTCDay() || 7;
const faresOf = (rows: Row[]) => column(rows, 'total_fare');
const distinct = (rows: Row[], key: string[]) => groupBy(rows, key, ([first]) => first);

function derive(offer: Row): Row {
  const items = (name: string): string[] => offer[`segments_${name}`]?.split('||') ?? [];
  const hours = (time: string) => Number(/T(\d\d)/.exec(time)![1]) + Number(/:(\d\d)/.exec(time)![1]) / 60;
  const month = new Date(offer.flight_date).getUTCMonth() + 1;
  const days = (Date.parse(offer.flight_date) - Date.parse(offer.search_date)) / 86_400_000;
  return {
    legs: items('airline_name').length,
    airline: items('airline_name')[0],
    cabin: items('cabin_code')[0],
    equipment: items('equipment_description')[0] || null,
    duration_minutes: offer.travel_duration,
    days_until_flight: days,
    search_year_month: offer.search_date.slice(0, 7),
    search_weekday: weekdayOf(offer.search_date),
    is_search_weekend: weekdayOf(offer.search_date) > 5,
    flight_year_month: offer.flight_date.slice(0, 7),
    flight_month: month,
    flight_weekday: weekdayOf(offer.flight_date),
    is_flight_weekend: weekdayOf(offer.flight_date) > 5,
    season: SEASONS[month - 1],
    is_peak_season: SEASONS[month - 1] === 'summer',
    is_holiday: HOLIDAYS.includes(offer.flight_date),
    is_overnight:
      hours(items('departure_time_raw')[0]) >= 18 && hours(items('arrival_time_raw').at(-1)!) <= 6,
    booking_proximity: proximityOf(days),
    seat_availability: SEATS[offer.seats_remaining],
  };
}

function fillDistance(rows: Row[]): Row[] {
  const miles = mean(column(rows, 'total_travel_distance'));
  return rows.map((row) => ({
    ...row,
    total_travel_distance: row.total_travel_distance ?? miles,
    is_distance_filled: row.total_travel_distance === null,
  }));
}

function cleanFares(fares: Row[]): Row[] {
  const rows = fillDistance(distinct(fares, Object.keys(fares[0])));
  const [commonest] = groupBy(rows, ['equipment'], (group) => ({ offers: group.length }))
    .filter(({ equipment }) => equipment !== null)
    .sort((a, b) => b.offers - a.offers);
  return rows.map((row) => ({
    ...row,
    equipment: row.equipment ?? commonest.equipment,
    is_equipment_filled: row.equipment === null,
  }));
}

function trimmedFares(fares: Row[]): Row[] {
  const centre = mean(faresOf(fares))!;
  const spread = stddev(faresOf(fares))!;
  const kept = fillDistance(fares)
    .filter(({ total_fare }) => Math.abs(total_fare - centre) / spread <= 3)
    .map((row) => ({
      ...row,
      first_departure_time: row.segments_departure_time_raw.split('||')[0],
      first_arrival_time: row.segments_arrival_time_raw.split('||')[0],
    }));
  return distinct(kept, TRIMMED);
}

function busyRouteFares(fares: Row[]): Row[] {
  const routes = groupBy(fares, ROUTE, (offers) => ({
    offers,
    name: Object.values(pick(offers[0], ROUTE)).join(),
  }));
  routes.sort((a, b) => b.offers.length - a.offers.length || ascending(a.name, b.name));
  const offers = routes.slice(0, Math.ceil(routes.length / 2)).flatMap((route) => route.offers);
  offers.sort((a, b) => ascending(b.search_date, a.search_date));
  return fillDistance(distinct(offers, ['leg_id']));
}

function box(fares: number[]) {
  const { q1, q3 } = quartiles(fares);
  const lower_fence = q1 - 1.5 * (q3 - q1);
  const upper_fence = q3 + 1.5 * (q3 - q1);
  const inside = fares.filter((fare) => lower_fence <= fare && fare <= upper_fence);
  return { lower_fence, upper_fence, inside, outliers: fares.length - inside.length };
}

function fareSummary(table_name: string, fares: number[]): Row {
  const { inside, ...fences } = box(fares);
  const inner = Object.entries({ offers: inside.length, ...summary(inside) });
  return {
    table_name,
    offers: fares.length,
    ...summary(fares),
    ...fences,
    ...Object.fromEntries(inner.map(([name, value]) => [`inner_${name}`, value])),
  };
}

function fareSpread(clean: Row[]): Row[] {
  const levels = clean.flatMap((row) => {
    const band = row.total_travel_distance - (row.total_travel_distance % 500);
    return Object.entries({
      equipment: row.equipment,
      distance: `${band}-${band + 499}`,
      airport: row.starting_airport,
      stops: String(row.legs - 1),
      seats: String(row.seats_remaining),
    }).map(([factor, level]) => ({ factor, level, total_fare: row.total_fare }));
  });
  return groupBy(levels, ['factor', 'level'], (rows) => {
    const { inside, outliers } = box(faresOf(rows));
    const { minimum: lower_whisker, maximum: upper_whisker } = quartiles(inside);
    return { offers: rows.length, ...quartiles(faresOf(rows)), lower_whisker, upper_whisker, outliers };
  });
}

export function expediaTables(offers: Row[]): Record<string, Row[]> {
  const fares = offers.map((offer) => ({ ...offer, ...derive(offer) }));
  const clean = cleanFares(fares);
  const trimmed = trimmedFares(fares);
  const busy = busyRouteFares(fares);
  const cleaned = Object.entries({ clean_fares: clean, trimmed_fares: trimmed, busy_route_fares: busy });
  const fareBy = (rows: Row[], name: string, key = (row: Row) => row[name]) =>
    groupBy(
      rows.map((row) => ({ [name]: key(row), total_fare: row.total_fare })),
      [name],
      (group) => ({ offers: group.length, avg_fare: mean(faresOf(group)) }),
    );
  const offerKey = ['leg_id', 'search_date', 'total_fare', 'total_travel_distance'];
  const share = (rows: Row[]) => ({ offers: rows.length, share: rows.length / busy.length });

  return {
    profile: profile(offers),
    fares: offers.map((offer) => ({ ...pick(offer, offerKey), ...derive(offer) })),
    clean_fares: clean.map((row) =>
      pick(row, [...offerKey, 'is_distance_filled', 'equipment', 'is_equipment_filled']),
    ),
    trimmed_fares: trimmed.map((row) =>
      pick(
        row,
        TRIMMED.filter((name) => name !== 'segments_distance'),
      ),
    ),
    busy_route_fares: busy.map((row) => pick(row, offerKey)),
    fare_by_month: fareBy(trimmed, 'month', (row) => row.flight_month),
    fare_by_weekday: fareBy(trimmed, 'weekday', (row) => row.flight_weekday),
    fare_by_airline: fareBy(trimmed, 'airline'),
    fare_by_cabin: fareBy(trimmed, 'cabin'),
    fare_by_refundable: fareBy(trimmed, 'is_refundable'),
    fare_by_stops: fareBy(trimmed, 'stops', (row) => row.legs - 1),
    fare_by_airline_mix: fareBy(clean, 'airline_mix', (row) =>
      row.segments_airline_name.replaceAll('||', ' + '),
    ),
    fare_summary: cleaned.map(([name, rows]) => fareSummary(name, faresOf(rows))),
    correlations: cleaned.flatMap(([name, rows]) =>
      correlations(
        name,
        rows,
        rows === trimmed ? NUMBERS : [...NUMBERS, 'duration_minutes', 'days_until_flight'],
      ),
    ),
    fare_histogram: fareBy(clean, 'bin_start', (row) => 25 * Math.floor(row.total_fare / 25)).map(
      ({ bin_start, offers }) => ({ bin_start, bin_end: bin_start + 25, offers }),
    ),
    fare_spread: fareSpread(clean),
    duplicates: [{ offers: fares.length, duplicates: fares.length - clean.length }],
    airport_shares: groupBy(
      busy.flatMap((row) => [
        { role: 'origin', airport: row.starting_airport },
        { role: 'destination', airport: row.destination_airport },
      ]),
      ['role', 'airport'],
      share,
    ),
    flag_shares: ['is_basic_economy', 'is_non_stop', 'is_peak_season'].map((flag) => ({
      flag,
      ...share(busy.filter((row) => row[flag])),
    })),
    route_correlations: groupBy(busy, ROUTE, (rows) => ({
      offers: rows.length,
      correlation: pearson(rows, 'total_travel_distance', 'total_fare'),
      measured_correlation: pearson(
        rows.filter((row) => !row.is_distance_filled),
        'total_travel_distance',
        'total_fare',
      ),
    })),
  };
}

function proximityOf(days: number): string {
  if (days > 7) return 'over 7 days';
  return days > 1 ? 'up to 7 days' : 'up to 1 day';
}
