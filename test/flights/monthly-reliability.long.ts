import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { loadFiles } from '../../src/nodes/source/landing/load-files.js';
import { packageFile } from '../../src/package-file.js';
import { runProject } from '../../src/run/run-project.js';
import { Sandbox } from '../support/sandbox.js';
import { expectTable } from './expect-table.js';

const FILES = ['hql/ontime/flights.source.yaml', 'hql/ontime/summaries/monthly_reliability.hql'];

/** Its dates have to be derived, and its Month is not the table's `month`. */
const IN_PARTS = `Year,Month,DayofMonth,UniqueCarrier,Origin,Dest,Cancelled,Diverted
2019,1,31,AA,BOS,ATL,1,0
2019,2,1,AA,BOS,ATL,0,0
2019,2,2,AA,BOS,ATL,0,1
2019,2,28,DL,BOS,ATL,1,0
2019,12,31,AA,BOS,ATL,0,0
`;
const WITH_DATES = `FL_DATE,MONTH,OP_CARRIER,ORIGIN,DEST,CANCELLED
2020-01-01,1,AA,BOS,ATL,1
2020-01-15,1,AA,BOS,ATL,0
`;

describe('ontime.monthly_reliability', () => {
  let box: Sandbox;
  before(() => {
    box = new Sandbox(Object.fromEntries(FILES.map((path) => [path, readFileSync(packageFile(path))])));
  });
  after(() => box.destroy());

  const loadAndRun = (files: Record<string, string>) => {
    box.write(files);
    const paths = Object.keys(files).map((name) => box.path(name));
    return box.using(async (warehouse) => {
      await loadFiles(warehouse, 'ontime.flights', paths, {});
      return (await runProject(warehouse, {})).nodes.map(({ partitions }) => partitions?.built);
    });
  };
  const row = (month, carrier, [flights, cancellations], [flights_12m, cancellations_12m]) => ({
    month: `${month}-01`,
    carrier,
    flights,
    cancellations,
    rate: cancellations / flights,
    flights_12m,
    cancellations_12m,
    rate_12m: cancellations_12m / flights_12m,
  });

  it('counts twelve months and no thirteenth, without diverted flights', async () => {
    await loadAndRun({ 'parts.csv': IN_PARTS, 'dates.csv': WITH_DATES });
    await expectTable(box, 'ontime.monthly_reliability', [
      row('2019-01', 'AA', [1, 1], [1, 1]),
      row('2019-02', 'AA', [1, 0], [2, 1]),
      row('2019-02', 'DL', [1, 1], [1, 1]),
      row('2019-12', 'AA', [1, 0], [3, 1]),
      row('2020-01', 'AA', [2, 1], [4, 1]),
    ]);
  });

  it('is rebuilt for a late flight only from its month on', async () => {
    const late = 'FL_DATE,OP_CARRIER,ORIGIN,DEST,CANCELLED\n2019-12-24,AA,BOS,ATL,1\n';
    expect(await loadAndRun({ 'late.csv': late })).to.deep.equal([['2019-12'], ['2019-12', '2020-01']]);
  });
});
