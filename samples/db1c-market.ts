import { milesBetween } from './airports.js';
import type { Dataset } from './dataset.js';
import { tickets, type Quarter } from './db1b-tickets.js';
import { between, oneOf, type Random } from './random.js';

const YEAR = 2025;
const MONTHS = [
  { month: 9, quarter: 3 },
  { month: 10, quarter: 4 },
] as const;
const PURCHASE_WINDOWS = ['21AP', '2290', '91UP', 'Null'];
const COLUMNS =
  `ItinID MktID MktCoupons RpYear RpQuarter RpMonth SchFlYear SchFlQuarter SchFlMonth Origin OriginState
  OriginStateName Dest DestState DestStateName AirportGroup RpCarrier IssuingCarrier MktCarrier MktCarrierGroup
  MktCarrierChange OpCarrier Passengers MktAmount MktTax PurchaseWindowGroup MilesTraveled Nonstop MktDistanceGroup
  MktGeoType ItinGeoType`.split(/\s+/);

/** DB1C Market with the prices that are planted in DB1B. The names are from descriptions, and not from a real file. */
export const db1cMarket: Dataset = {
  source: 'db1c.market',
  defaultRows: 6000,
  header: COLUMNS.join(','),
  files: MONTHS.map(({ month, quarter }) => ({
    name: `synthetic_DB1C.MARKET.${YEAR}${String(month).padStart(2, '0')}.csv`,
    lines: (random) => lines(random, month, quarter),
  })),
};

function* lines(random: Random, month: number, quarter: Quarter): Generator<string, never> {
  const stream = tickets(random, quarter);
  const period = [YEAR, quarter, month];
  for (let serial = between(random, 100, 899) * 1_000_000; ; serial++) {
    const { route, via, carrier, passengers, kind, fare } = stream.next().value;
    // DB1C has no flag by which to leave these out.
    if (kind === 'bulk') continue;
    const { origin, dest } = route;
    const stops = [origin, ...via, dest];
    const miles = stops.slice(1).reduce((sum, stop, at) => sum + milesBetween(stops[at]!, stop), 0);
    // A few flights keep their number through a stop.
    const coupons = via.length === 1 && random() < 0.1 ? 1 : via.length + 1;
    const itinerary = `${YEAR}${month}${serial}`;
    yield [
      [itinerary, `${itinerary}01`, coupons, ...period, ...period],
      [origin, dest].flatMap(({ code, stateCode, state }) => [code, stateCode, state]),
      [stops.map(({ code }) => code).join(':'), carrier, carrier, carrier],
      [Array(coupons).fill(carrier).join(':'), 0, carrier],
      [passengers, fare.toFixed(2), (fare * 0.12).toFixed(2), oneOf(random, PURCHASE_WINDOWS)],
      [miles, via.length === 0 ? 1 : 0, Math.floor(miles / 500) + 1, 2, 2],
    ].join(',');
  }
}
