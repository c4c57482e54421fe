import { readdirSync } from 'node:fs';
import { expect } from 'chai';
import { connect } from '../../src/clients/hive/connect.js';
import type { HiveSession } from '../../src/clients/hive/session.js';
import { labProcesses } from '../../src/tools/lab/processes/processes.js';
import { selectNodes } from '../../src/project/select-nodes.js';
import { listeningAddresses } from '../tools/lab/listening.js';
import { spareLab, type SpareLab } from '../tools/lab/spare-lab.js';
import { Sandbox } from '../support/sandbox.js';
import { tableDifferences } from './table-differences.js';

const QUICK = ['--var', 'tuning=quick'];

describe('the flight warehouse on a master and two workers', function () {
  this.timeout(3_600_000);
  let box: Sandbox;
  let lab: SpareLab;
  const sessions: HiveSession[] = [];

  async function json(env: NodeJS.ProcessEnv, ...args: string[]) {
    const { code, stdout, stderr } = await box.start(['--json', ...args], { env }).done;
    expect(code, `${args.join(' ')}\n${stderr}`).to.equal(0);
    return JSON.parse(stdout);
  }

  const differences = (table: string, columns = '*') =>
    tableDifferences(
      table,
      sessions.map((session) => session.query(`select ${columns} from ${box.namespace}_${table}`)),
    );

  before(async () => {
    box = Sandbox.flights();
    lab = await spareLab(
      21760,
      { spark: { 'spark.executor.extraJavaOptions': '-XX:TieredStopAtLevel=1' } },
      'farehouse workers ',
    );
    const { workers, running } = await json(lab.env, 'lab', 'up', '--workers', '2');
    expect([workers, running]).to.deep.equal([2, true]);
    const { sources } = await box.json('generate', 'samples');
    const build = async (env: NodeJS.ProcessEnv, ...selectors: string[]) => {
      for (const { source, files } of sources) await json(env, 'load', source, ...files);
      const { nodes } = await json(env, 'run', ...selectors, ...QUICK);
      expect(nodes.filter(({ status }: { status: string }) => status !== 'built')).to.deep.equal([]);
    };
    await Promise.all([build(lab.env), build({}, '--exclude', 'kind:ml+')]);
    for (const url of [(await box.warehouse()).profile.jdbc, lab.endpoints.jdbc])
      sessions.push(await connect({ url }));
  });
  after(async () => {
    await Promise.all(sessions.map((session) => session.close()));
    await lab?.destroy();
    await box?.destroy();
  });

  it('gives both workers executors, and listens on loopback only', () => {
    for (const worker of ['worker-1', 'worker-2']) {
      // The Thrift server's, and those of the batches.
      expect(readdirSync(lab.home.path('tmp', worker, 'work')).length).to.be.above(1);
    }
    if (process.platform !== 'linux') return;
    const addresses = labProcesses(lab.home).flatMap(({ pid }) => listeningAddresses(pid));
    expect(addresses).to.include('127.0.0.1:21767');
    expect(addresses.filter((address) => !address.startsWith('127.0.0.1:'))).to.deep.equal([]);
  });

  it('has the tables that one process builds', async () => {
    const { project } = await box.warehouse();
    const tables = selectNodes(project, [], ['kind:ml+']).flatMap((node) => node.tables);
    expect(tables.length).to.be.above(50);
    const found = [];
    for (const table of tables) found.push(...(await differences(table)));
    console.log(`      compared ${tables.length} tables`);
    expect(found).to.deep.equal([]);
  });

  it('trains and tests a model on the rows that one process does', async () => {
    await json({}, 'run', 'db1b.fare_forest', ...QUICK);
    expect(
      await differences('db1b.fare_forest_metrics', 'split, metric, row_count, naive_value'),
    ).to.deep.equal([]);
  });

  it('measures a model on one executor and on two', async () => {
    const { unit, points } = await json(
      lab.env,
      'scale',
      'expedia.route_gbt',
      '--percents',
      '100',
      '--executors',
      '1,2',
      ...QUICK,
    );
    console.log(`      ${JSON.stringify(points)}`);
    expect([unit, ...points.map(({ workers }: { workers: number }) => workers)]).to.deep.equal([
      'executors',
      1,
      2,
    ]);
    expect(points[0].trainRows).to.equal(points[1].trainRows).and.be.above(0);
  });

  it('leaves no executor behind when it goes down', async () => {
    expect(labProcesses(lab.home).filter(({ name }) => name === 'job')).to.have.length.of.at.least(2);
    await lab.down();
    expect(labProcesses(lab.home)).to.deep.equal([]);
  });
});
