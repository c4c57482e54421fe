import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { DATASET_NAMES, generateSamples, type DatasetName } from '../../samples/generate-samples.js';
import { Sandbox } from '../support/sandbox.js';
import { expectNoData } from './no-data.js';

const REPORTED = DATASET_NAMES.filter((name) => name !== 'db1c');
const WITHOUT_ML = ['--exclude', 'kind:ml'];
const AFTER_ML = ['expedia.wait_policy', 'expedia.wait_advice'];

/** Offers with items that are no numbers, a time that is cut short, and a route whose fare never varies. */
const AWKWARD_OFFERS = `legId,searchDate,flightDate,startingAirport,destinationAirport,totalFare,totalTravelDistance,segmentsDepartureTimeRaw,segmentsDepartureTimeEpochSeconds,segmentsDurationInSeconds,segmentsDistance
odd1,2022-05-01,2022-05-09,ZZA,ZZB,80,400,2022-05-09,1.65E+09,n/a||60,None||250.0
odd2,2022-05-01,2022-05-09,ZZA,ZZB,80,500,,,99999999999,
`;

function flights(ansi: boolean): Sandbox {
  const sandbox = Sandbox.flights();
  const settings = readFileSync(sandbox.path('farehouse.yaml'), 'utf8');
  sandbox.write({ 'farehouse.yaml': `${settings}\nspark: { spark.sql.ansi.enabled: ${ansi} }\n` });
  return sandbox;
}

async function load(sandbox: Sandbox, dataset: DatasetName, rows = 600): Promise<void> {
  const [{ source, files }] = await generateSamples(sandbox.path('data'), {
    rows,
    datasets: [dataset],
  });
  if (dataset === 'expedia') {
    sandbox.write({ 'data/awkward.csv': AWKWARD_OFFERS });
    files.push(sandbox.path('data/awkward.csv'));
  }
  await sandbox.json('load', source, ...files);
}

/** The report's part for each database. */
async function reportOf(sandbox: Sandbox): Promise<Record<string, string>> {
  const { path, problems } = await sandbox.json('report', '-o', sandbox.path('report.html'));
  expect(problems).to.deep.equal([]);
  const sections = readFileSync(path, 'utf8').matchAll(/<section id="part-(\w+)"(.*?)<\/section>/gs);
  return Object.fromEntries([...sections].map(([, database, html]) => [database, html]));
}

function expectNoFigures(part: string): void {
  expect(part).to.include('farehouse load').and.not.include('<figure');
}

/** Spark adds doubles up in no fixed order, so their last digits are left out. */
async function rowsOf(sandbox: Sandbox, table: string): Promise<string[]> {
  const rounded = (text: string) => String(Math.round(Number(text) * 1e4) / 1e4);
  const rows = await sandbox.query(`select to_json(struct(*)) as json from ${table}`);
  return rows.map(({ json }) => String(json).replace(/-?\d+\.\d+(E-?\d+)?/g, rounded)).sort();
}

describe('the flight warehouse in ANSI mode', function () {
  this.timeout(30 * 60_000);
  let strict: Sandbox;
  let lenient: Sandbox;
  beforeEach(() => {
    strict = flights(true);
    lenient = flights(false);
  });
  afterEach(() => Promise.all([strict.destroy(), lenient.destroy()]));

  it('runs and reports with no dataset', async () => {
    const { nodes } = await strict.json('run');
    nodes.forEach(expectNoData);
    const parts = await reportOf(strict);
    REPORTED.forEach((name) => expectNoFigures(parts[name]));
  });

  for (const dataset of DATASET_NAMES) {
    it(`runs and reports with only ${dataset}, and gives the rows that it gives without ANSI mode`, async () => {
      await Promise.all([load(strict, dataset), load(lenient, dataset)]);
      const [{ nodes }] = await Promise.all([
        strict.json('run', ...WITHOUT_ML),
        lenient.json('run', `${dataset}.*`, ...WITHOUT_ML),
      ]);
      const own = nodes.filter(({ name }) => name.startsWith(`${dataset}.`));
      nodes.filter((node) => !own.includes(node) && !AFTER_ML.includes(node.name)).forEach(expectNoData);
      for (const { name, status } of own) {
        if (AFTER_ML.includes(name)) {
          expect(status, name).to.equal('waiting');
          continue;
        }
        expect(status, name).to.equal('built');
        expect(await rowsOf(strict, name), name).to.deep.equal(await rowsOf(lenient, name));
      }
      const parts = await reportOf(strict);
      if (dataset !== 'db1c') expect(parts[dataset]).to.include('<figure');
      REPORTED.filter((name) => name !== dataset).forEach((name) => expectNoFigures(parts[name]));
    });
  }

  it('reads awkward items of a leg, and trains the models that derive columns', async () => {
    await load(strict, 'expedia');
    // Few flights are cancelled, and a classifier needs some of them.
    await load(strict, 'ontime', 4000);
    const statuses = await strict.run('+expedia.fare_model', '+ontime.cancel_model', '--var', 'tuning=quick');
    expect(statuses).to.include({ 'expedia.fare_model': 'built', 'ontime.cancel_model': 'built' });
    const [legs] = await strict.query(`
      select segments_distance as miles, segments_duration_in_seconds as seconds
      from expedia.fares where leg_id = 'odd1'`);
    expect(legs).to.deep.equal({ miles: '[null,250]', seconds: '[null,60]' });
  });
});
