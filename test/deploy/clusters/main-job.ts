import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import type { LabSettings } from '../../../src/tools/lab/config/lab.js';
import { labProcesses } from '../../../src/tools/lab/processes/processes.js';
import type { LabStatus } from '../../../src/tools/lab/status.js';
import { listeningAddresses } from '../../tools/lab/listening.js';
import { spareLab, type SpareLab } from '../../tools/lab/spare-lab.js';
import { MODEL, shopOn, type Shop } from './shop.js';

export interface Cluster {
  lab: SpareLab;
  shop: Shop;
  status: LabStatus;
}

const QUICK_JVM = '-XX:TieredStopAtLevel=1';

/** Starts a lab with these flags of `lab up` for the enclosing suite, and adds the tests of the main job. */
export function mainJobOn(portBase: number, flags: string[], settings: Partial<LabSettings> = {}): Cluster {
  const cluster = {} as Cluster;

  before(async () => {
    const spark = { 'spark.executor.extraJavaOptions': QUICK_JVM };
    const prefix = flags.includes('--yarn') ? 'farehouse-cluster-' : 'farehouse cluster ';
    const lab = await spareLab(portBase, { spark, ...settings }, prefix);
    cluster.lab = lab;
    cluster.shop = shopOn(lab, { 'hql/shop/amount_model.ml.yaml': MODEL });
    await cluster.shop.succeed(['lab', 'up', ...flags]);
    cluster.status = await cluster.shop.json('lab', 'status');
    await cluster.shop.json('load', 'shop.orders', 'orders.csv');
  });
  after(async () => {
    cluster.shop?.remove();
    await cluster.lab?.destroy();
    expect(labProcesses(cluster.lab.home)).to.deep.equal([]);
  });

  it('builds a table and a model, which beeline and the report show', async () => {
    const { shop } = cluster;
    const { nodes } = await shop.json('run');
    expect(nodes.map(({ status }: { status: string }) => status)).to.deep.equal(['built', 'built', 'built']);
    // The amount is a linear function of the items, so the model explains all of it.
    const r2 = "select round(value, 2) from shop.amount_model_metrics where metric = 'r2' and split = 'test'";
    expect(await shop.select(`select amount, (${r2}) from shop.total`)).to.equal('6000.0,1.0');
    await shop.succeed(['report']);
    expect(readFileSync(shop.box.path('report.html'), 'utf8')).to.include('shop.amount_model');
  });

  it('listens on loopback only', () => {
    const addresses = labProcesses(cluster.lab.home).flatMap(({ pid }) => listeningAddresses(pid));
    expect(addresses).to.include(`127.0.0.1:${cluster.lab.ports.thrift}`);
    expect(addresses.filter((address) => !address.startsWith('127.0.0.1:'))).to.deep.equal([]);
  });

  return cluster;
}
