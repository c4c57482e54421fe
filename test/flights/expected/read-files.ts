// Reads the sample files by hand-written rules, without the loader.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import type { Row } from './figures.js';

const text = (value = '') => (['', 'NA', 'None'].includes(value) ? null : value);
const number = (value?: string) => (text(value) === null ? null : Number(value));
const flag = (value?: string) => (text(value) === null ? null : /^(true|1)/i.test(value!));

function readCsv(paths: string[]): Record<string, string>[] {
  return paths.flatMap((path) => {
    const bytes = readFileSync(path);
    return parse(path.endsWith('.gz') ? gunzipSync(bytes) : bytes, { columns: true, bom: true });
  });
}

export function readMarkets(paths: string[]): Row[] {
  return readCsv(paths).map((line) => ({
    itin_id: number(line.ItinID),
    mkt_id: number(line.MktID),
    market_coupons: number(line.MktCoupons),
    year: number(line.Year),
    quarter: number(line.Quarter),
    origin: line.Origin,
    origin_state: line.OriginStateName,
    dest: line.Dest,
    dest_state: line.DestStateName,
    airport_group: line.AirportGroup,
    carrier_change: flag(line.TkCarrierChange),
    carrier_group: line.TkCarrierGroup,
    reporting_carrier: line.RPCarrier,
    ticket_carrier: line.TkCarrier,
    bulk_fare: flag(line.BulkFare),
    passengers: number(line.Passengers),
    fare: number(line.MktFare),
    distance_group: number(line.MktDistanceGroup),
    miles_flown: number(line.MktMilesFlown),
    itin_geo_type: number(line.ItinGeoType),
    mkt_geo_type: number(line.MktGeoType),
  }));
}

export function readOffers(paths: string[]): Row[] {
  const convert = (name: string, value: string) => {
    if (name === 'travelDuration') return minutes(value);
    if (name.startsWith('is')) return flag(value);
    return /^(elapsedDays|baseFare|total|seats)/.test(name) ? number(value) : text(value);
  };
  return readCsv(paths).map((line) =>
    Object.fromEntries(
      Object.entries(line).map(([name, value]) => [
        name.replace(/[A-Z]/g, '_$&').toLowerCase(),
        convert(name, value),
      ]),
    ),
  );
}

function minutes(duration: string): number {
  const [, days = 0, hours = 0, rest = 0] =
    /^P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?$/.exec(duration) ?? /^(\d+)\.(\d+):(\d+):00$/.exec(duration)!;
  return (Number(days) * 24 + Number(hours)) * 60 + Number(rest);
}

/** The Kaggle and the Data Expo layouts. */
export function readFlights(paths: string[]): Row[] {
  return readCsv(paths).map((line) => {
    const numbers = {
      flight_number: line.OP_CARRIER_FL_NUM ?? line.FlightNum,
      crs_dep_time: line.CRS_DEP_TIME ?? line.CRSDepTime,
      dep_time: line.DEP_TIME ?? line.DepTime,
      dep_delay: line.DEP_DELAY ?? line.DepDelay,
      taxi_out: line.TAXI_OUT ?? line.TaxiOut,
      wheels_off: line.WHEELS_OFF,
      wheels_on: line.WHEELS_ON,
      taxi_in: line.TAXI_IN ?? line.TaxiIn,
      crs_arr_time: line.CRS_ARR_TIME ?? line.CRSArrTime,
      arr_time: line.ARR_TIME ?? line.ArrTime,
      arr_delay: line.ARR_DELAY ?? line.ArrDelay,
      crs_elapsed_time: line.CRS_ELAPSED_TIME ?? line.CRSElapsedTime,
      actual_elapsed_time: line.ACTUAL_ELAPSED_TIME ?? line.ActualElapsedTime,
      air_time: line.AIR_TIME ?? line.AirTime,
      distance: line.DISTANCE ?? line.Distance,
      carrier_delay: line.CARRIER_DELAY ?? line.CarrierDelay,
      weather_delay: line.WEATHER_DELAY ?? line.WeatherDelay,
      nas_delay: line.NAS_DELAY ?? line.NASDelay,
      security_delay: line.SECURITY_DELAY ?? line.SecurityDelay,
      late_aircraft_delay: line.LATE_AIRCRAFT_DELAY ?? line.LateAircraftDelay,
    };
    return {
      flight_date:
        line.FL_DATE ?? `${line.Year}-${line.Month.padStart(2, '0')}-${line.DayofMonth.padStart(2, '0')}`,
      carrier: line.OP_CARRIER ?? line.UniqueCarrier,
      origin: line.ORIGIN ?? line.Origin,
      dest: line.DEST ?? line.Dest,
      cancelled: flag(line.CANCELLED ?? line.Cancelled),
      cancellation_code: text(line.CANCELLATION_CODE ?? line.CancellationCode),
      diverted: flag(line.DIVERTED ?? line.Diverted),
      ...Object.fromEntries(Object.entries(numbers).map(([name, value]) => [name, number(value)])),
    };
  });
}
