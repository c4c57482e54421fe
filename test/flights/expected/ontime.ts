import { ascending, groupBy, pick, profile, type Row } from './figures.js';

const REASONS = { A: 'carrier', B: 'weather', C: 'air system', D: 'security' };

export function ontimeTables(flights: Row[]): Record<string, Row[]> {
  const scheduled: Row[] = flights
    .filter(({ diverted }) => !diverted)
    .map((flight) => ({
      ...flight,
      airport: flight.origin,
      month: Number(flight.flight_date.slice(5, 7)),
      weekday: new Date(flight.flight_date).getUTCDay() || 7,
    }));
  const cancelled = scheduled.filter((flight) => flight.cancelled);
  const by = (name: string) =>
    groupBy(scheduled, [name], (rows) => {
      const cancellations = rows.filter((flight) => flight.cancelled).length;
      return { flights: rows.length, cancellations, rate: cancellations / rows.length };
    });
  const known =
    'flight_date carrier flight_number origin dest crs_dep_time crs_arr_time crs_elapsed_time distance';

  return {
    profile: profile(flights.map((flight) => ({ ...flight, month: monthOf(flight) }))),
    scheduled_flights: scheduled.map((flight) =>
      pick(flight, [...known.split(' '), 'weekday', 'month', 'cancelled', 'cancellation_code']),
    ),
    top_carriers: by('carrier')
      .sort((a, b) => b.flights - a.flights || ascending(a.carrier, b.carrier))
      .slice(0, 10),
    cancellation_reasons: groupBy(cancelled, ['cancellation_code'], (rows) => ({
      reason: REASONS[rows[0].cancellation_code] ?? 'unknown',
      cancellations: rows.length,
      share: rows.length / cancelled.length,
    })),
    class_balance: groupBy(scheduled, ['cancelled'], (rows) => ({
      flights: rows.length,
      share: rows.length / scheduled.length,
    })),
    cancellations_by_month: by('month'),
    cancellations_by_carrier: by('carrier'),
    cancellations_by_airport: by('airport'),
    monthly_reliability: monthlyReliability(scheduled),
  };
}

function monthOf({ flight_date }: Row): string {
  return `${flight_date.slice(0, 7)}-01`;
}

function monthlyReliability(scheduled: Row[]): Row[] {
  const flights = scheduled.map((flight) => ({
    ...flight,
    month: monthOf(flight),
    monthsSinceYearZero: 12 * Number(flight.flight_date.slice(0, 4)) + flight.month,
  }));
  const cancellationsIn = (rows: Row[]) => rows.filter(({ cancelled }) => cancelled).length;
  return groupBy(flights, ['month', 'carrier'], (rows) => {
    const [{ carrier, monthsSinceYearZero: last }] = rows;
    const year = flights.filter(
      (flight) =>
        flight.carrier === carrier &&
        flight.monthsSinceYearZero <= last &&
        flight.monthsSinceYearZero > last - 12,
    );
    return {
      flights: rows.length,
      cancellations: cancellationsIn(rows),
      rate: cancellationsIn(rows) / rows.length,
      flights_12m: year.length,
      cancellations_12m: cancellationsIn(year),
      rate_12m: cancellationsIn(year) / year.length,
    };
  });
}
