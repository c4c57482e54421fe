import { readdirSync } from 'node:fs';
import { expect } from 'chai';
import { generateSamples } from '../../samples/generate-samples.js';
import { needsSampleData, sampleFile } from '../support/sample-data.js';
import { Sandbox } from '../support/sandbox.js';
import { expectTable } from './expect-table.js';
import { cheapestFares, daysAfter, policySaving, TRIP } from './expected/booking.js';
import type { Row } from './expected/figures.js';
import { readOffers } from './expected/read-files.js';

const ANSWERS = ['+expedia.wait_policy', '+expedia.wait_advice'];
const keyOf = (row: Row) => [...TRIP, 'search_date'].map((name) => row[name]).join();

describe('buying now or waiting, on generated offers with a wait of two days', function () {
  this.timeout(30 * 60_000);
  let sandbox: Sandbox;
  let searches: Row[];
  let firstLaterDay: string;
  let predictions: Map<string, Row>;

  before(async () => {
    sandbox = Sandbox.flights();
    const [{ source, files }] = await generateSamples(sandbox.path('data'), {
      datasets: ['expedia'],
      seed: 7,
    });
    searches = cheapestFares(readOffers(files), 2);
    const dates = [...new Set(searches.filter(hasOutcome).map((row) => row.search_date))].sort();
    firstLaterDay = dates.at(-Math.round(dates.length / 5));
    await sandbox.json('load', source, ...files);
    await sandbox.run(...ANSWERS, '--var', 'tuning=quick', '--var', 'wait_days=2');
    const rows = await sandbox.query('select * from expedia.wait_model_predictions');
    predictions = new Map(rows.map((row) => [keyOf(row), row]));
  });
  after(() => sandbox?.destroy());

  function hasOutcome(search: Row): boolean {
    return search.fare_after_wait !== null;
  }

  it('has the cheapest fare of each search, and of the one after the wait', async () => {
    await expectTable(sandbox, 'expedia.cheapest_fares', searches);
  });

  it('trains and tests on just the searches whose outcome was known before the held-out days', async () => {
    const known = searches.filter((row) => hasOutcome(row) && daysAfter(row.search_date, 2) < firstLaterDay);
    const [{ used }] = await sandbox.query(
      "select sum(row_count) as used from expedia.wait_model_metrics where metric = 'rmse' and split <> 'later'",
    );
    expect(Number(used)).to.equal(known.length);
    const later = [...predictions.values()].filter(({ split }) => split === 'later');
    expect(later.map(keyOf)).to.have.members(
      searches.filter((row) => row.search_date >= firstLaterDay).map(keyOf),
    );
  });

  it("gives each policy's saving, with the interval of a jackknife over trips", async () => {
    const later = searches.filter((row) => hasOutcome(row) && row.search_date >= firstLaterDay);
    const policies = {
      buy_now: () => false,
      always_wait: () => true,
      model: (row: Row) => predictions.get(keyOf(row))!.prediction > 0,
      hindsight: (row: Row) => row.fare_after_wait < row.total_fare,
    };
    const found: Row[] = await sandbox.query('select * from expedia.wait_policy');
    expect(found.map(({ policy }) => policy)).to.have.members(Object.keys(policies));
    for (const { policy, trips, mean_saving, lower, upper } of found) {
      const expected = policySaving(later, policies[policy]);
      expect(Number(trips), policy).to.equal(expected.trips);
      expect(mean_saving, policy).to.be.closeTo(expected.mean, 1e-6);
      expect((upper - lower) / 2, policy).to.be.closeTo(2 * expected.error, 0.12 * expected.error);
    }
    // A fare that is high today is likely to fall back, which is planted.
    expect(found.find(({ policy }) => policy === 'model')!.lower).to.be.above(0);
  });

  it('advises on every search of the newest day, and never to wait for a flight that is too near', async () => {
    const newest = searches
      .map((row) => row.search_date)
      .sort()
      .at(-1);
    const advice = searches
      .filter((row) => row.search_date === newest)
      .map((row) => {
        const saving = row.flight_date > daysAfter(newest, 2) ? predictions.get(keyOf(row))!.prediction : 0;
        const trip = Object.fromEntries(TRIP.map((name) => [name, row[name]]));
        return { ...trip, advice: saving > 0 ? 'wait' : 'buy', expected_saving: saving };
      });
    await expectTable(sandbox, 'expedia.wait_advice', advice);
  });
});

describe("buying now or waiting, on April's offers from Atlanta", function () {
  this.timeout(30 * 60_000);
  needsSampleData();
  let sandbox: Sandbox;
  after(() => sandbox?.destroy());

  it('saves at least $3 a trip on the held-out days', async () => {
    sandbox = Sandbox.flights();
    const folder = sampleFile('expedia', 'atl-april');
    await sandbox.json(
      'load',
      'expedia.itineraries',
      ...readdirSync(folder).map((name) => `${folder}/${name}`),
    );
    await sandbox.run('+expedia.wait_policy');
    const [model] = await sandbox.query("select * from expedia.wait_policy where policy = 'model'");
    expect(model.mean_saving).to.be.at.least(3);
    expect(model.lower).to.be.above(0);
  });
});
