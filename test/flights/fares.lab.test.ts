import { expect } from 'chai';
import { daysFrom } from '../../samples/calendar.js';
import { Sandbox } from '../support/sandbox.js';

/** As the Office of Personnel Management lists them, with the weekend days that they stand for. */
const HOLIDAYS = {
  2020: '01-01 01-20 02-17 05-25 07-03 07-04 09-07 10-12 11-11 11-26 12-25',
  2021: '01-01 01-18 02-15 05-31 06-18 06-19 07-04 07-05 09-06 10-11 11-11 11-25 12-24 12-25 12-31',
  2022: '01-01 01-17 02-21 05-30 06-19 06-20 07-04 09-05 10-10 11-11 11-24 12-25 12-26',
  2023: '01-01 01-02 01-16 02-20 05-29 06-19 07-04 09-04 10-09 11-10 11-11 11-23 12-25',
};
const REQUIRED = 'searchDate,flightDate,startingAirport,destinationAirport,totalFare';
const at = (clock: string) => `2024-03-05T${clock}:00.000-08:00`;

describe('expedia.fares', () => {
  let sandbox: Sandbox;

  async function load(name: string, lines: string[]) {
    sandbox.write({ [name]: `${lines.join('\n')}\n` });
    await sandbox.json('load', 'expedia.itineraries', name);
    const { nodes } = await sandbox.json('run', '+expedia.fares');
    return nodes.find((node) => node.name === 'expedia.fares');
  }

  before(async () => {
    sandbox = Sandbox.flights();
    const days = daysFrom('2020-01-01', '2023-12-31');
    await load('days.csv', [REQUIRED, ...days.map(({ text }) => `2019-12-01,${text},ATL,BOS,99.99`)]);
  });
  after(() => sandbox?.destroy());

  it('knows the federal holidays of any year', async () => {
    const found = await sandbox.query('select flight_date from expedia.fares where is_holiday order by 1');
    expect(found.map(({ flight_date }) => flight_date)).to.eql(
      Object.entries(HOLIDAYS).flatMap(([year, days]) => days.split(' ').map((day) => `${year}-${day}`)),
    );
  });

  it('has winter from December to February, and the peak in summer', async () => {
    const found = await sandbox.query(
      'select season, is_peak_season, sort_array(collect_set(flight_month)) from expedia.fares group by all order by 1',
    );
    expect(found.map(Object.values)).to.eql([
      ['autumn', false, '[9,10,11]'],
      ['spring', false, '[3,4,5]'],
      ['summer', true, '[6,7,8]'],
      ['winter', false, '[1,2,12]'],
    ]);
  });

  it('processes only the rows of a new file, and gets their edges right', async () => {
    const result = await load('edges.csv', [
      `${REQUIRED},seatsRemaining,segmentsDepartureTimeRaw,segmentsArrivalTimeRaw,segmentsDistance,segmentsEquipmentDescription`,
      `2024-03-04,2024-03-05,LAX,BOS,1,0,${at('18:00')},${at('06:00')},2611,Airbus A321`,
      `2024-03-03,2024-03-05,LAX,BOS,2,3,${at('17:59')},${at('02:00')},None,`,
      `2024-02-27,2024-03-05,LAX,BOS,3,4,${at('22:00')}||${at('03:00')},${at('02:00')}||${at('06:01')},None||867,||Boeing 737`,
      `2024-02-26,2024-03-05,LAX,BOS,4,10,${at('19:00')}||${at('23:00')},${at('21:00')}||${at('05:00')},337||2704,Boeing 737||`,
    ]);
    expect(result).to.include({ rows: 1465, message: 'processed 4 rows of expedia.itineraries' });
    const found = await sandbox.query(
      `select is_overnight, booking_proximity, seat_availability, legs, segments_distance, segments_equipment_description
       from expedia.fares where starting_airport = 'LAX' order by total_fare`,
    );
    expect(found.map(Object.values)).to.eql([
      [true, 'up to 1 day', 'none', 1, '[2611]', '["Airbus A321"]'],
      [false, 'up to 7 days', 'low', 1, null, null],
      [false, 'up to 7 days', 'medium', 2, '[null,867]', '[null,"Boeing 737"]'],
      [true, 'over 7 days', 'high', 2, '[337,2704]', '["Boeing 737",null]'],
    ]);
  });
});
