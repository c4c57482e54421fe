import { column, groupBy, sum, type Row } from './figures.js';

export const TRIP = ['starting_airport', 'destination_airport', 'flight_date'];

export const daysAfter = (date: string, days: number) =>
  new Date(Date.parse(date) + days * 86_400_000).toISOString().slice(0, 10);

export function cheapestFares(offers: Row[], waitDays = 3): Row[] {
  const searches = groupBy(offers, [...TRIP, 'search_date'], (rows) => ({
    total_fare: Math.min(...column(rows, 'total_fare')),
  }));
  const keyOf = (row: Row, date: string) => [...TRIP.map((name) => row[name]), date].join();
  const fares = new Map(searches.map((row) => [keyOf(row, row.search_date), row.total_fare]));
  return searches.map((row) => ({
    ...row,
    fare_after_wait: fares.get(keyOf(row, daysAfter(row.search_date, waitDays))) ?? null,
  }));
}

/** A policy's mean saving, and its standard error by a jackknife that leaves out one trip at a time. */
export function policySaving(searches: Row[], waits: (search: Row) => boolean) {
  const trips = groupBy(searches, TRIP, (rows) => ({
    searches: rows.length,
    saved: sum(rows.filter(waits).map((row) => row.total_fare - row.fare_after_wait)),
  }));
  const saved = sum(column(trips, 'saved'));
  const without = trips.map((trip) => (saved - trip.saved) / (searches.length - trip.searches));
  const centre = sum(without) / trips.length;
  const variance = (sum(without.map((mean) => (mean - centre) ** 2)) * (trips.length - 1)) / trips.length;
  return { trips: trips.length, mean: saved / searches.length, error: Math.sqrt(variance) };
}
