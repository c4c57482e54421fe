import { airport, ALL_AIRPORTS, milesBetween, type Airport } from './airports.js';
import type { Dataset } from './dataset.js';
import { CARRIERS, QUARTERS, tickets, type Quarter } from './db1b-tickets.js';
import { between, oneOf, type Random } from './random.js';

const YEAR = 2021;
const REGIONAL_PARTNER: Readonly<Record<string, string>> = { AA: 'MQ', DL: '9E', UA: 'OO' };

const PLACE_COLUMNS = 'AirportID AirportSeqID CityMarketID  Country StateFips State StateName Wac'.split(' ');
const COLUMNS = [
  ...'ItinID MktID MktCoupons Year Quarter'.split(' '),
  ...['Origin', 'Dest'].flatMap((end) => PLACE_COLUMNS.map((column) => end + column)),
  ...'AirportGroup WacGroup TkCarrierChange TkCarrierGroup OpCarrierChange OpCarrierGroup'.split(' '),
  ...'RPCarrier TkCarrier OpCarrier BulkFare Passengers MktFare'.split(' '),
  ...'MktDistance MktDistanceGroup MktMilesFlown NonStopMiles ItinGeoType MktGeoType'.split(' '),
];

/** DB1B Market as BTS pre-zips it: a file a quarter, quoted text, `1.00` numbers and a trailing comma. */
export const db1bMarket: Dataset = {
  source: 'db1b.bts_flight',
  defaultRows: 24_000,
  header: COLUMNS.map((column) => `"${column}",`).join(''),
  files: QUARTERS.map((quarter) => ({
    name: `synthetic_DB1BMarket_${YEAR}_${quarter}.csv`,
    lines: (random) => lines(random, quarter),
  })),
};

function* lines(random: Random, quarter: Quarter): Generator<string, never> {
  const stream = tickets(random, quarter);
  const paths = new Map<string, Path>();
  const pathOf = (stops: Airport[]): Path => {
    const key = stops.map(({ code }) => code).join(':');
    return paths.get(key) ?? paths.set(key, describePath(stops, key)).get(key)!;
  };
  for (let serial = between(random, 1, 899) * 1_000_000; ; serial++) {
    const { route, via, carrier, passengers, kind, fare, isRoundTrip } = stream.next().value;
    const itinerary = `${YEAR}${quarter}${serial}`;
    const last = via.length > 0 && random() < 0.04 ? oneOf(random, CARRIERS) : carrier;
    const reporter = (random() < 0.15 ? REGIONAL_PARTNER[carrier] : undefined) ?? carrier;
    const sold = describeCarriers(carrier, last, via.length);
    const flown = describeCarriers(reporter, last === carrier ? reporter : last, via.length);
    const sale =
      `${sold.group},${flown.group},"${reporter}","${sold.only}","${flown.only}",` +
      `${kind === 'bulk' ? 1 : 0}.00,${passengers}.00,${fare.toFixed(2)}`;
    // A few go on to Alaska or Hawaii, which makes the itinerary, but not this market, non-contiguous.
    const geography = random() < 0.02 ? 1 : 2;
    const market = (firstCoupon: number, { places, distances }: Path): string =>
      `${itinerary},${itinerary}0${firstCoupon},${via.length + 1},${YEAR},${quarter},${places},${sale},${distances},${geography},2,`;

    const stops = [route.origin, ...via, route.dest];
    yield market(1, pathOf(stops));
    if (isRoundTrip) yield market(stops.length, pathOf(stops.reverse()));
  }
}

function describeCarriers(first: string, last: string, stops: number): { group: string; only: string } {
  const changes = first !== last;
  return {
    group: `${changes ? 1 : 0}.00,"${`${first}:`.repeat(stops)}${last}"`,
    only: changes ? '99' : first,
  };
}

/** The fields that depend only on the airports passed. */
interface Path {
  places: string;
  distances: string;
}

function describePath(stops: Airport[], codes: string): Path {
  const origin = stops[0]!;
  const dest = stops.at(-1)!;
  const miles = stops.slice(1).reduce((sum, stop, index) => sum + milesBetween(stops[index]!, stop), 0);
  return {
    places: `${describePlace(origin)},${describePlace(dest)},"${codes}","${stops.map(areaCode).join(':')}"`,
    distances: `${miles}.00,${Math.floor(miles / 500) + 1},${miles}.00,${milesBetween(origin, dest)}.00`,
  };
}

/** The numeric ids are made up; the warehouse reads none of them. */
function describePlace(place: Airport): string {
  const id = 10_000 + ALL_AIRPORTS.findIndex((code) => code === place.code);
  const area = areaCode(place);
  return `${id},${id}01,${id + 20_000},"${place.code}","US","${area}","${place.stateCode}","${place.state}",${area}`;
}

function areaCode({ state }: Airport): number {
  return 10 + ALL_AIRPORTS.findIndex((code) => airport(code).state === state);
}
