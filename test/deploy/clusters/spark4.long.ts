import { readFileSync, rmSync } from 'node:fs';
import { expect } from 'chai';
import { connect } from '../../../src/clients/hive/connect.js';
import { selectNodes } from '../../../src/project/select-nodes.js';
import { writeConf } from '../../../src/tools/lab/config/write-conf.js';
import { readLab } from '../../../src/tools/lab/config/lab.js';
import { Sandbox } from '../../support/sandbox.js';
import { spareLab, type SpareLab } from '../../tools/lab/spare-lab.js';
import { tableDifferences } from '../table-differences.js';
import { mainJobOn } from './main-job.js';
import { MODEL } from './shop.js';

describe('a cluster with Spark 4', function () {
  this.timeout(3_600_000);
  const cluster = mainJobOn(21660, ['--spark', '4']);

  it('runs Spark 4, in ANSI mode', async () => {
    expect(await cluster.shop.select('select version()')).to.match(/^4\./);
    expect(await cluster.shop.select('set spark.sql.ansi.enabled')).to.match(/,true$/);
  });

  describe('beside a Livy with Spark 3.5', () => {
    let older: SpareLab;
    before(async () => {
      const hadoop = { 'dfs.namenode.rpc-address.lab.only': `127.0.0.1:${cluster.lab.ports.namenode}` };
      older = await spareLab(21920, { hadoop });
      writeConf(readLab(older.home));
      await older.start('livy');
      cluster.shop.box.write({
        // Spark 4 saves ensembles of trees in a new form. A linear model of either loads on the other.
        'hql/shop/boosted.ml.yaml': `${MODEL.replace('linear', 'gbt')}params: { maxIter: 2 }\n`,
        'hql/shop/expected.ml.yaml': 'apply: shop.boosted\ntable: shop.orders\n',
      });
    });
    after(() => older?.destroy());

    const onOlder = () => cluster.shop.useProfile({ livy: older.endpoints.livy, user: 'farehouse' });
    const onNewer = () => cluster.shop.useProfile({ user: 'farehouse' });

    it('applies a model that Spark 3.5 trained', async () => {
      const { shop } = cluster;
      await shop.succeed([...onOlder(), 'run', '--force', '+shop.boosted']);
      await shop.succeed([...onNewer(), 'run', 'shop.expected']);
      // The amount depends only on the items, so the predictions add up to the amounts.
      expect(await shop.select('select round(sum(prediction), -1) from shop.expected_predictions')).to.equal(
        '6000.0',
      );
    });

    it('trains a model that Spark 3.5 refuses, with both versions and the cure', async () => {
      const { shop } = cluster;
      await shop.succeed([...onNewer(), 'run', '--force', 'shop.boosted']);
      const { code, stderr } = await shop.start([...onOlder(), 'run', 'shop.expected']).done;
      expect(code, stderr).to.equal(1);
      expect(stderr)
        .to.match(/Spark 4\.\d/)
        .and.match(/Spark 3\.5/)
        .and.include('farehouse run --force shop.boosted');
    });
  });

  describe('the flight warehouse', () => {
    const ROWS = '4000';
    const boxes: Sandbox[] = [];
    /** On the tests' own lab, with Spark 3.5 as it comes. */
    let reference: Sandbox;

    async function build(box: Sandbox, env: NodeJS.ProcessEnv, ...selection: string[]): Promise<void> {
      const json = async (...args: string[]) => {
        const { code, stdout, stderr } = await box.start(['--json', ...args], { env }).done;
        expect(code, `${args.join(' ')}\n${stderr}`).to.equal(0);
        return JSON.parse(stdout);
      };
      const { sources } = await json('generate', 'samples', '--rows', ROWS);
      for (const { source, files } of sources) await json('load', source, ...files);
      const { nodes } = await json('run', ...selection, '--var', 'tuning=quick');
      expect(nodes.filter(({ status }: { status: string }) => status !== 'built')).to.deep.equal([]);
      console.log(`      built ${nodes.length} nodes`);
    }

    before(async () => {
      reference = Sandbox.flights();
      await build(reference, {}, '--exclude', 'kind:ml+');
    });
    after(async () => {
      for (const { dir } of boxes) rmSync(dir, { recursive: true });
      await reference?.destroy();
    });

    // Models are trained once, in the mode that refuses more.
    for (const [ansi, selection] of [
      [true, []],
      [false, ['--exclude', 'kind:ml+']],
    ] as const) {
      it(`builds with ANSI mode ${ansi ? 'on' : 'off'}, and has the rows that it has on Spark 3.5`, async () => {
        const box = Sandbox.flights();
        boxes.push(box);
        const settings = readFileSync(box.path('farehouse.yaml'), 'utf8');
        box.write({ 'farehouse.yaml': `${settings}\nspark: { spark.sql.ansi.enabled: ${ansi} }\n` });
        await build(box, cluster.lab.env, ...selection);

        const warehouse = await reference.warehouse();
        const tables = selectNodes(warehouse.project, [], ['kind:ml+']).flatMap((node) => node.tables);
        expect(tables.length).to.be.above(50);
        const newer = await connect({ url: cluster.lab.endpoints.jdbc });
        const found: string[] = [];
        for (const table of tables) {
          const results = [
            warehouse.sql().query(`select * from ${reference.namespace}_${table}`),
            newer.query(`select * from ${box.namespace}_${table}`),
          ];
          found.push(...(await tableDifferences(table, results)));
        }
        await newer.close();
        console.log(`      compared ${tables.length} tables`);
        expect(found).to.deep.equal([]);
      });
    }
  });
});
