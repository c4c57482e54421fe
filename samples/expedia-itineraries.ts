import {
  drawStops,
  hubsFor,
  milesBetween,
  minutesToFly,
  routesBetween,
  type Airport,
  type AirportCode,
} from './airports.js';
import { daysFrom } from './calendar.js';
import type { Dataset } from './dataset.js';
import { between, createRandom, oneOf, skewedNoise, weighted, type Random } from './random.js';

/** A fare is its route's price times these, times noise. The shares are those of rows with each blemish. */
export const EXPEDIA_PLANTED = {
  airline: { DL: 1.15, UA: 1.1, AA: 1, B6: 0.9, NK: 0.6, F9: 0.65 },
  basicEconomy: 0.62,
  firstClass: 2.6,
  refundable: 1.5,
  perStop: 1.12,
  summer: 1.18,
  fridayOrSunday: 1.14,
  lastSeats: 1.1,
  /** On the day of the flight. It fades by a factor of e every ten days before. */
  lastMinute: 1.55,
  /** The deviation of one search's fare, as a share. The next search forgets it, so a high fare is worth waiting out. */
  dailyNoise: 0.08,
  missingDistanceShare: 0.07,
  missingEquipmentShare: 0.04,
  duplicateShare: 0.003,
} as const;

const AIRLINES = {
  AA: 'American Airlines',
  DL: 'Delta',
  UA: 'United',
  B6: 'JetBlue Airways',
  NK: 'Spirit Airlines',
  F9: 'Frontier Airlines',
} as const;
const EQUIPMENT = [
  'Boeing 737-800',
  'Airbus A321',
  'Airbus A320',
  'Airbus A319',
  'Embraer 175',
  'Boeing 757-200',
];
const AIRPORTS = 'ATL BOS CLT DEN DFW DTW EWR IAD JFK LAX LGA MIA OAK ORD PHL SFO'.split(
  ' ',
) as AirportCode[];
const DAYS = daysFrom('2022-04-16', '2022-11-07');
const LAST_SEARCH = DAYS.findIndex(({ text }) => text === '2022-10-05');

const SEGMENT_COLUMNS =
  'DepartureTimeEpochSeconds DepartureTimeRaw ArrivalTimeEpochSeconds ArrivalTimeRaw ArrivalAirportCode ' +
  'DepartureAirportCode AirlineName AirlineCode EquipmentDescription DurationInSeconds Distance CabinCode';

/** Expedia's offers in the 27 columns of the Kaggle file. One flight is priced on several search dates. */
export const expediaItineraries: Dataset = {
  source: 'expedia.itineraries',
  defaultRows: 13_000,
  header:
    'legId,searchDate,flightDate,startingAirport,destinationAirport,fareBasisCode,travelDuration,elapsedDays,' +
    'isBasicEconomy,isRefundable,isNonStop,baseFare,totalFare,seatsRemaining,totalTravelDistance,' +
    SEGMENT_COLUMNS.replace(/\w+/g, 'segments$&').replaceAll(' ', ','),
  files: [
    { name: 'synthetic_itineraries.csv', parts: 10, lines: (random) => lines(random, nowAndThen) },
    { name: 'synthetic_itineraries_daily.csv', parts: 3, lines: (random) => lines(random, dayAfterDay) },
  ],
};

/** The days, from `earliest` to `latest`, on which one flight is priced. */
type Searches = (random: Random, earliest: number, latest: number) => Iterable<number>;

function* nowAndThen(random: Random, earliest: number, latest: number): Generator<number> {
  for (let day = earliest + between(random, 0, 25); day <= latest; day += between(random, 1, 35)) yield day;
}

/** As a traveller who watches a fare does. Only such searches can tell whether waiting pays. */
function* dayAfterDay(random: Random, earliest: number, latest: number): Generator<number> {
  const first = between(random, earliest, latest);
  const last = Math.min(latest, first + between(random, 10, 16));
  for (let day = first; day <= last; day++) yield day;
}

const drawRoute = weighted(
  routesBetween(AIRPORTS, AIRPORTS).map((route) => {
    const fixed = createRandom('route', route.origin.code, route.dest.code);
    const price = (130 + 0.12 * route.miles) * (0.8 + 0.4 * fixed());
    return { ...route, price, popularity: 0.1 + fixed() ** 3, hubs: hubsFor(route) };
  }),
  ({ popularity }) => popularity,
);
const drawAirline = weighted(Object.keys(AIRLINES) as (keyof typeof AIRLINES)[], (code) =>
  ['AA', 'DL', 'UA'].includes(code) ? 4 : 1,
);

function* lines(random: Random, searches: Searches): Generator<string, never> {
  const planted = EXPEDIA_PLANTED;
  for (;;) {
    const route = drawRoute(random);
    const airline = drawAirline(random);
    const isNonStop = random() < 0.55 - route.miles / 7000;
    const via = isNonStop ? [] : drawStops(random, route.hubs);
    const day = between(random, 1, DAYS.length - 4);
    const { text: flightDate, month, weekday } = DAYS[day]!;
    const cabin = random() < 0.01 ? 'first' : 'coach';
    const isBasic = cabin === 'coach' && random() < 0.15;
    const isRefundable = !isBasic && random() < 0.01;
    const carriers = [airline, ...via.map(() => (random() < 0.05 ? drawAirline(random) : airline))];
    const trip = describeTrip(random, [route.origin, ...via, route.dest], carriers, day, cabin);
    const price =
      route.price *
      planted.airline[airline] *
      planted.perStop ** via.length *
      (isBasic ? planted.basicEconomy : 1) *
      (cabin === 'first' ? planted.firstClass : 1) *
      (isRefundable ? planted.refundable : 1) *
      (month >= 6 && month <= 8 ? planted.summer : 1) *
      (weekday === 5 || weekday === 7 ? planted.fridayOrSunday : 1) *
      (1 + 0.12 * skewedNoise(random));
    const id = hex(random) + hex(random) + hex(random) + hex(random);
    const flags = `${flag(isBasic)},${flag(isRefundable)},${flag(isNonStop)}`;

    for (const search of searches(random, Math.max(0, day - 60), Math.min(day - 1, LAST_SEARCH))) {
      const seats = random() < 0.07 ? 0 : Math.min(9, between(random, 1, 12));
      const urgency = 1 + (planted.lastMinute - 1) * Math.exp((search - day) / 10);
      const fare =
        price *
        urgency *
        (seats === 1 || seats === 2 ? planted.lastSeats : 1) *
        (1 + planted.dailyNoise * skewedNoise(random));
      // As in the real file, the base fare and the fare code give the total away: no model may see them.
      const code = `${'VTSQKMHBY'[Math.min(8, Math.floor(fare / 100))]}A0NA0MC`;
      const line =
        `${id},${DAYS[search]!.text},${flightDate},${route.origin.code},${route.dest.code},${code},${trip.length},` +
        `${flags},${((fare - 14.6) / 1.075).toFixed(2)},${fare.toFixed(2)},${seats},${trip.legs}`;
      yield line;
      if (random() < planted.duplicateShare) yield line;
    }
  }
}

/** The fields for the trip's length in time, and those from the total distance to the end of the line. */
function describeTrip(
  random: Random,
  stops: Airport[],
  carriers: (keyof typeof AIRLINES)[],
  day: number,
  cabin: string,
): { length: string; legs: string } {
  const hasDistance = random() >= EXPEDIA_PLANTED.missingDistanceShare;
  // In minutes since the first day's midnight in UTC.
  const start = day * 1440 + between(random, 60, 283) * 5 - stops[0]!.utcOffset * 60;
  let now = start;
  let totalMiles = 0;
  const legs = carriers.map((carrier, index) => {
    const from = stops[index]!;
    const to = stops[index + 1]!;
    const miles = milesBetween(from, to);
    const leaves = index === 0 ? now : now + between(random, 40, 200);
    now = leaves + minutesToFly(miles);
    totalMiles += miles;
    const equipment = random() < EXPEDIA_PLANTED.missingEquipmentShare ? '' : oneOf(random, EQUIPMENT);
    const times = [epochSeconds(leaves), localTime(leaves, from), epochSeconds(now), localTime(now, to)];
    const seconds = (now - leaves) * 60;
    return [
      ...times,
      to.code,
      from.code,
      AIRLINES[carrier],
      carrier,
      equipment,
      seconds,
      hasDistance ? miles : 'None',
      cabin,
    ];
  });
  const elapsedDays = Math.floor((now + stops.at(-1)!.utcOffset * 60) / 1440) - day;
  const hours = Math.floor((now - start) / 60);
  const minutes = (now - start) % 60;
  const lists = legs[0]!.map((_, column) => legs.map((leg) => leg[column]).join('||'));
  return {
    length: `PT${hours > 0 ? `${hours}H` : ''}${minutes > 0 ? `${minutes}M` : ''},${elapsedDays}`,
    legs: `${hasDistance ? totalMiles : ''},${lists.join(',')}`,
  };
}

function epochSeconds(minute: number): number {
  return DAYS[0]!.epochSeconds + minute * 60;
}

function localTime(minute: number, { utcOffset }: Airport): string {
  const local = minute + utcOffset * 60;
  const clock = `${pad(Math.floor(local / 60) % 24)}:${pad(local % 60)}`;
  return `${DAYS[Math.floor(local / 1440)]!.text}T${clock}:00.000-${pad(-utcOffset)}:00`;
}

function pad(value: number): string {
  return value < 10 ? `0${value}` : String(value);
}

function hex(random: Random): string {
  const half = (): string => between(random, 0x10000, 0x1ffff).toString(16).slice(1);
  return half() + half();
}

function flag(value: boolean): string {
  return value ? 'True' : 'False';
}
