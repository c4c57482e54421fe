import { drawStops, hubsFor, routesBetween, type Airport, type Route } from './airports.js';
import { between, createRandom, skewedNoise, weighted, type Random } from './random.js';

/**
 * An ordinary fare is its route's price, plus these dollars, plus noise. The cheap levels are given the long routes,
 * so in each factor the raw means put the cheapest level above the dearest.
 */
export const DB1B_PLANTED = {
  carrier: { B6: -35, WN: -15, AA: 5, UA: 15, DL: 30 },
  quarter: { 1: -18, 2: 6, 3: -4, 4: 16 },
  stops: { 'non-stop': 32, connecting: 0 },
  noiseStddev: 40,
} as const;

export type Carrier = keyof typeof DB1B_PLANTED.carrier;
export type Quarter = keyof typeof DB1B_PLANTED.quarter;

export interface Ticket {
  route: Route;
  /** The airports at which it stops. */
  via: Airport[];
  carrier: Carrier;
  passengers: number;
  /** Award tickets and bulk fares do not follow the planted prices. */
  kind: 'ordinary' | 'award' | 'bulk';
  /** For each direction: a round trip is two markets at one fare. */
  fare: number;
  isRoundTrip: boolean;
}

export const QUARTERS: readonly Quarter[] = [1, 2, 3, 4];
export const CARRIERS = Object.keys(DB1B_PLANTED.carrier) as Carrier[];
const TYPICAL_MILES: Record<Carrier, number> = { B6: 1900, WN: 1350, AA: 1050, UA: 800, DL: 450 };
const LONG_TRIP_BIAS: Record<Quarter, number> = { 1: 0.9, 2: -0.3, 3: 0.3, 4: -0.9 };

const ROUTES = routesBetween(
  ['ATL', 'BOS', 'DEN', 'LAX', 'LGA', 'MSP', 'ORD', 'SEA'],
  ['ATL', 'AUS', 'BNA', 'CLT', 'DFW', 'IAD', 'MCO', 'MIA', 'RDU'],
).map((route) => ({
  ...route,
  // What distance does not explain of a route's price is the same for every seed.
  price: 130 + 0.16 * route.miles + 70 * createRandom('route', route.origin.code, route.dest.code)(),
  hubs: hubsFor(route),
  nonStopShare: 0.1 + 0.85 / (1 + Math.exp((route.miles - 1200) / 350)),
  drawCarrier: weighted(
    CARRIERS,
    (carrier) => 0.02 + Math.exp(-(((route.miles - TYPICAL_MILES[carrier]) / 450) ** 2)),
  ),
}));

export function* tickets(random: Random, quarter: Quarter): Generator<Ticket, never> {
  const drawRoute = weighted(ROUTES, ({ miles }) => Math.exp((LONG_TRIP_BIAS[quarter] * miles) / 1000));
  for (;;) {
    const route = drawRoute(random);
    const carrier = route.drawCarrier(random);
    const isNonStop = random() < route.nonStopShare;
    const via = isNonStop ? [] : drawStops(random, route.hubs);
    const ordinary =
      route.price +
      DB1B_PLANTED.carrier[carrier] +
      DB1B_PLANTED.quarter[quarter] +
      DB1B_PLANTED.stops[isNonStop ? 'non-stop' : 'connecting'] +
      DB1B_PLANTED.noiseStddev * skewedNoise(random);
    const kind = kindOfTicket(random());
    const fare = { award: 5.5, bulk: ordinary / 2, ordinary }[kind];
    const passengers = random() < 0.8 ? 1 : between(random, 2, 5);
    yield { route, via, carrier, passengers, kind, fare, isRoundTrip: random() < 0.35 };
  }
}

/** The R² of a model that knows every planted price, on `db1b.relocation_fares`. Simulated, to within 0.002. */
export function db1bCeiling(): number {
  let markets = 0;
  let sum = 0;
  let squares = 0;
  for (const quarter of QUARTERS) {
    const stream = tickets(createRandom('ceiling', quarter), quarter);
    for (let drawn = 0; drawn < 100_000; drawn++) {
      const { kind, fare, route, isRoundTrip } = stream.next().value;
      if (kind !== 'ordinary') continue;
      // Of the origins only Atlanta is in the south, so only its way back counts.
      const count = isRoundTrip && route.origin.code === 'ATL' ? 2 : 1;
      [markets, sum, squares] = [markets + count, sum + count * fare, squares + count * fare * fare];
    }
  }
  return 1 - DB1B_PLANTED.noiseStddev ** 2 / (squares / markets - (sum / markets) ** 2);
}

function kindOfTicket(luck: number): 'award' | 'bulk' | 'ordinary' {
  if (luck < 0.02) return 'award';
  return luck < 0.025 ? 'bulk' : 'ordinary';
}
