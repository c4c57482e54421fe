import { oneOf, type Random } from './random.js';

export interface Airport {
  code: string;
  stateCode: string;
  state: string;
  latitude: number;
  longitude: number;
  /** Hours from UTC in summer. */
  utcOffset: number;
}

const FACTS = {
  ATL: ['GA', 'Georgia', 33.64, -84.43, -4],
  AUS: ['TX', 'Texas', 30.19, -97.67, -5],
  BNA: ['TN', 'Tennessee', 36.12, -86.68, -5],
  BOS: ['MA', 'Massachusetts', 42.36, -71.01, -4],
  CLT: ['NC', 'North Carolina', 35.21, -80.94, -4],
  DEN: ['CO', 'Colorado', 39.86, -104.67, -6],
  DFW: ['TX', 'Texas', 32.9, -97.04, -5],
  DTW: ['MI', 'Michigan', 42.21, -83.35, -4],
  EWR: ['NJ', 'New Jersey', 40.69, -74.17, -4],
  IAD: ['VA', 'Virginia', 38.95, -77.46, -4],
  JFK: ['NY', 'New York', 40.64, -73.78, -4],
  LAX: ['CA', 'California', 33.94, -118.41, -7],
  LGA: ['NY', 'New York', 40.78, -73.87, -4],
  MCO: ['FL', 'Florida', 28.43, -81.31, -4],
  MIA: ['FL', 'Florida', 25.79, -80.29, -4],
  MSP: ['MN', 'Minnesota', 44.88, -93.22, -5],
  OAK: ['CA', 'California', 37.72, -122.22, -7],
  ORD: ['IL', 'Illinois', 41.98, -87.9, -5],
  PHL: ['PA', 'Pennsylvania', 39.87, -75.24, -4],
  RDU: ['NC', 'North Carolina', 35.88, -78.79, -4],
  SEA: ['WA', 'Washington', 47.45, -122.31, -7],
  SFO: ['CA', 'California', 37.62, -122.38, -7],
} as const;

export type AirportCode = keyof typeof FACTS;

export const ALL_AIRPORTS = Object.keys(FACTS) as AirportCode[];

export function airport(code: AirportCode): Airport {
  const [stateCode, state, latitude, longitude, utcOffset] = FACTS[code];
  return { code, stateCode, state, latitude, longitude, utcOffset };
}

export interface Route {
  origin: Airport;
  dest: Airport;
  miles: number;
}

/** Every origin with every destination that is far enough to fly to. */
export function routesBetween(origins: readonly AirportCode[], dests: readonly AirportCode[]): Route[] {
  return origins
    .map(airport)
    .flatMap((origin) =>
      dests.map(airport).map((dest) => ({ origin, dest, miles: milesBetween(origin, dest) })),
    )
    .filter(({ miles }) => miles > 150);
}

/** Along the great circle. */
export function milesBetween(a: Airport, b: Airport): number {
  const radians = Math.PI / 180;
  const haversine = (degrees: number): number => Math.sin((degrees * radians) / 2) ** 2;
  const across = Math.cos(a.latitude * radians) * Math.cos(b.latitude * radians);
  const angle = haversine(b.latitude - a.latitude) + across * haversine(b.longitude - a.longitude);
  return Math.round(2 * 3959 * Math.asin(Math.sqrt(angle)));
}

/** The three hubs that add the fewest miles to a route. */
export function hubsFor({ origin, dest }: Route): Airport[] {
  const detour = (hub: Airport): number => milesBetween(origin, hub) + milesBetween(hub, dest);
  return (['ATL', 'CLT', 'DEN', 'DFW', 'DTW', 'IAD', 'ORD'] as const)
    .map(airport)
    .filter((hub) => milesBetween(origin, hub) > 150 && milesBetween(hub, dest) > 150)
    .sort((a, b) => detour(a) - detour(b))
    .slice(0, 3);
}

/** From gate to gate. */
export function minutesToFly(miles: number): number {
  return Math.round(40 + miles / 8.2);
}

/** Where a connecting trip stops: mostly at one hub, and now and then at two. */
export function drawStops(random: Random, hubs: readonly Airport[]): Airport[] {
  return random() < 0.9 ? [oneOf(random, hubs)] : hubs.slice(0, 2);
}
