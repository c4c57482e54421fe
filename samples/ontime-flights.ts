import { ALL_AIRPORTS, minutesToFly, routesBetween, type Route } from './airports.js';
import { daysFrom } from './calendar.js';
import type { Dataset } from './dataset.js';
import { between, createRandom, oneOf, skewedNoise, weighted, type Random } from './random.js';

/** What each thing adds to the log-odds of a cancellation. All but `storm` is known before the day. */
export const ONTIME_PLANTED = {
  base: -4.7,
  carrier: {
    WN: 0,
    DL: -1.2,
    AA: 0.1,
    OO: 0.6,
    UA: -0.3,
    B6: 0.7,
    AS: -0.6,
    MQ: 1.3,
    NK: 0.3,
    EV: 1.5,
    F9: 0,
    YX: 0.9,
  },
  /** December to February, leaving from north of 40 degrees. */
  northernWinter: 1.7,
  /** Either end is one of New York's airports. */
  newYork: 0.7,
  /** Leaving from 17:00. */
  evening: 0.6,
  perThousandMiles: -0.35,
  /** On one day in 40 at each airport. */
  storm: 2,
} as const;

type Carrier = keyof typeof ONTIME_PLANTED.carrier;

interface Service extends Route {
  carrier: Carrier;
  flightNumber: number;
  /** Local minutes since midnight. */
  leaves: number;
  logOdds: number;
}

const YEARS = [2017, 2018];
const TIMETABLE = createTimetable();

/** On-time performance in the 28 columns of the Kaggle files: a file a year, `1512.0` numbers, a nameless last column. */
export const ontimeFlights: Dataset = {
  source: 'ontime.flights',
  defaultRows: 24_000,
  header:
    'FL_DATE,OP_CARRIER,OP_CARRIER_FL_NUM,ORIGIN,DEST,CRS_DEP_TIME,DEP_TIME,DEP_DELAY,TAXI_OUT,WHEELS_OFF,WHEELS_ON,' +
    'TAXI_IN,CRS_ARR_TIME,ARR_TIME,ARR_DELAY,CANCELLED,CANCELLATION_CODE,DIVERTED,CRS_ELAPSED_TIME,ACTUAL_ELAPSED_TIME,' +
    'AIR_TIME,DISTANCE,CARRIER_DELAY,WEATHER_DELAY,NAS_DELAY,SECURITY_DELAY,LATE_AIRCRAFT_DELAY,Unnamed: 27',
  files: YEARS.map((year) => ({
    name: `synthetic_ontime_${year}.csv`,
    lines: (random) => lines(random, year),
  })),
};

/** The same for every seed and year. */
function createTimetable(): Service[] {
  const random = createRandom('timetable');
  const routes = routesBetween(ALL_AIRPORTS, ALL_AIRPORTS);
  const carriers = Object.keys(ONTIME_PLANTED.carrier) as Carrier[];
  const drawCarrier = weighted(carriers, (carrier) => 1 / (3 + carriers.indexOf(carrier)));
  return Array.from({ length: 2000 }, (_, index) => {
    const route = oneOf(random, routes);
    const carrier = drawCarrier(random);
    const leaves = between(random, 24, 88) * 15;
    const isNewYork = [route.origin, route.dest].some(({ code }) => ['EWR', 'JFK', 'LGA'].includes(code));
    const logOdds =
      ONTIME_PLANTED.base +
      ONTIME_PLANTED.carrier[carrier] +
      (isNewYork ? ONTIME_PLANTED.newYork : 0) +
      (leaves >= 17 * 60 ? ONTIME_PLANTED.evening : 0) +
      (ONTIME_PLANTED.perThousandMiles * route.miles) / 1000;
    return { ...route, carrier, flightNumber: index + 1, leaves, logOdds };
  });
}

function* lines(random: Random, year: number): Generator<string, never> {
  const days = daysFrom(`${year}-01-01`, `${year}-12-31`).map((day) => ({
    ...day,
    storms: new Set<string>(ALL_AIRPORTS.filter(() => random() < 1 / 40)),
  }));
  // A stride with no factor in common with the slots visits each once, so no flight is listed twice in a day.
  const slots = days.length * TIMETABLE.length;
  const stride = 450_001;
  for (let slot = between(random, 0, slots - 1), count = 0; ; slot = (slot + stride) % slots, count++) {
    const { text, month, storms } = days[slot % days.length]!;
    const service = TIMETABLE[Math.floor(slot / days.length)]!;
    const { carrier, origin, dest, leaves, miles } = service;
    const flightNumber = service.flightNumber + TIMETABLE.length * Math.floor(count / slots);
    const weather =
      ((month <= 2 || month === 12) && origin.latitude > 40 ? ONTIME_PLANTED.northernWinter : 0) +
      (storms.has(origin.code) ? ONTIME_PLANTED.storm : 0);
    const flight = `${text},${carrier},${flightNumber},${origin.code},${dest.code},${clock(leaves)}`;
    const minutes = minutesToFly(miles);
    const due = leaves + minutes + (dest.utcOffset - origin.utcOffset) * 60;
    if (random() < 1 / (1 + Math.exp(-service.logOdds - weather))) {
      const code = drawCancellationCode(random, weather > 0);
      yield `${flight},,,,,,,${clock(due)},,,1.0,${code},0.0,${minutes}.0,,,${miles}.0,,,,,,`;
    } else {
      yield `${flight},${describeFlown(random, service, due)}`;
    }
  }
}

/** The fields from the actual departure on, for a flight that took off. */
function describeFlown(random: Random, { leaves, miles }: Service, due: number): string {
  const minutes = minutesToFly(miles);
  const delay = random() < 0.8 ? between(random, -10, 8) : Math.round(55 + 30 * skewedNoise(random));
  const taxiOut = between(random, 8, 22);
  const taxiIn = between(random, 3, 10);
  const departure = `${clock(leaves + delay)}.0,${delay}.0,${taxiOut}.0,${clock(leaves + delay + taxiOut)}.0`;
  if (random() < 0.002) return `${departure},,,${clock(due)},,,0.0,,1.0,${minutes}.0,,,${miles}.0,,,,,,`;

  const elapsed = minutes + between(random, -14, 8);
  const late = delay + elapsed - minutes;
  const ownFault = between(random, 0, late);
  const causes = late >= 15 ? `${ownFault}.0,0.0,0.0,0.0,${late - ownFault}.0` : ',,,,';
  return (
    `${departure},${clock(due + late - taxiIn)}.0,${taxiIn}.0,${clock(due)},${clock(due + late)}.0,${late}.0,` +
    `0.0,,0.0,${minutes}.0,${elapsed}.0,${elapsed - taxiOut - taxiIn}.0,${miles}.0,${causes},`
  );
}

/** As BTS writes a time of day: 619 for 06:19, and 2400 for midnight. */
function clock(minute: number): number {
  return (Math.floor(minute / 60) % 24) * 100 + (minute % 60) || 2400;
}

function drawCancellationCode(random: Random, isBadWeather: boolean): string {
  if (random() < (isBadWeather ? 0.8 : 0.15)) return 'B';
  if (random() < 0.01) return 'D';
  return random() < 0.6 ? 'A' : 'C';
}
