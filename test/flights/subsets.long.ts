import { appendFileSync, existsSync, readdirSync } from 'node:fs';
import { expect } from 'chai';
import { needsSampleData, sampleFile } from '../support/sample-data.js';
import { Sandbox } from '../support/sandbox.js';
import { expectNoData } from './no-data.js';

const FOLDERS = {
  'db1b.bts_flight': 'db1b-market',
  'expedia.itineraries': 'expedia',
  'ontime.flights': 'ontime',
};

/** The least that each source accepts. DB1B also needs a state, or no market is southern. */
const BARE = {
  'db1b.bts_flight': 'year,quarter,origin,dest,dest_state,passengers,fare\n2021,1,BOS,ATL,Georgia,1,150.25\n',
  'db1c.market': 'RpYear,RpMonth,Origin,Dest,DestState,Passengers,MktAmount\n2025,7,BOS,ATL,GA,1,150.25\n',
  'expedia.itineraries':
    'searchDate,flightDate,startingAirport,destinationAirport,totalFare\n2022-05-01,2022-05-09,BOS,ATL,150.25\n',
  'ontime.flights': 'FL_DATE,ORIGIN,DEST,CANCELLED\n2018-01-01,BOS,ATL,0\n',
};

function filesIn(folder: string): string[] {
  if (!existsSync(sampleFile(folder))) return [];
  const names = readdirSync(sampleFile(folder)).filter((name) => /\.(csv|gz|zip)$/.test(name));
  return names.map((name) => `${folder}/${name}`);
}

describe('any subset of the real files', function () {
  this.timeout(30 * 60_000);
  needsSampleData();
  let sandbox: Sandbox;
  beforeEach(() => void (sandbox = Sandbox.flights()));
  afterEach(() => sandbox.destroy());

  async function expectCleanRun(source: string, files: string[]): Promise<void> {
    await sandbox.json('load', source, ...files.map((file) => sampleFile(file)));
    const { nodes } = await sandbox.json('run', '--var', 'tuning=quick');
    const [database] = source.split('.');
    for (const { name, kind, status, message, rows } of nodes) {
      if (!name.startsWith(`${database}.`)) expectNoData({ name, status, rows });
      else if (kind === 'source' || kind === 'model') expect(status, name).to.equal('built');
      else expect(status, name).to.be.oneOf(['built', 'no-data']);
      if (status === 'no-data') expect(message, name).to.match(/\w+ \w+/);
    }
    await sandbox.json('report', '-o', sandbox.path('report.html'));
  }

  it('runs and reports with one row of the required columns in each source, in ANSI mode', async () => {
    appendFileSync(sandbox.path('farehouse.yaml'), '\nspark: { spark.sql.ansi.enabled: true }\n');
    for (const [source, text] of Object.entries(BARE)) {
      sandbox.write({ [`${source}.csv`]: text });
      await sandbox.json('load', source, `${source}.csv`);
    }
    const { nodes } = await sandbox.json('run', '--var', 'tuning=quick');
    for (const { name, kind, status } of nodes) {
      expect(status, name).to.equal(kind === 'ml' || kind === 'anova' ? 'no-data' : 'built');
    }
    await sandbox.json('report', '-o', sandbox.path('report.html'));
  });

  for (const [source, folder] of Object.entries(FOLDERS)) {
    const files = filesIn(folder);
    // The zips of atl-april are cuts of one file, so the first stands for all.
    for (const file of [...files, ...filesIn(`${folder}/atl-april`).slice(0, 1)]) {
      it(`runs and reports with only ${file}`, () => expectCleanRun(source, [file]));
    }
    it(`runs and reports with only the dataset ${folder}`, () => expectCleanRun(source, files));
  }
});
