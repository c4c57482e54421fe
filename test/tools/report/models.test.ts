import { expect } from 'chai';
import { datasetOf } from '../../../src/tools/report/dataset.js';
import type { Facts, NodeFacts } from '../../../src/tools/report/facts.js';
import { renderModels } from '../../../src/tools/report/models/render-models.js';
import { projectOf } from '../../support/project.js';
import { factsOf } from './made-up-facts.js';

const SPEC = 'table: shop.sales\nalgorithm: linear\nlabel: price\nfeatures: { numeric: [size] }\n';

/** A report's words on a trained model and an untrained one. The demo's test covers what comes from their tables. */
async function textOf(scaling?: object): Promise<string> {
  const project = projectOf({
    'hql/shop/sales.hql': 'select 1 as size, 2 as price',
    'hql/shop/trained.ml.yaml': SPEC,
    'hql/shop/untrained.ml.yaml': SPEC,
  });
  const metrics = [
    { split: 'train', metric: 'rmse', value: 1.111, naive_value: 50, row_count: 700 },
    { split: 'test', metric: 'rmse', value: 12.5, naive_value: 48.25, row_count: 300 },
  ];
  const details = {
    task: 'regression',
    algorithm: 'linear',
    label: 'price',
    tuning: 'quick',
    params: {},
    metrics,
  };
  const version = { id: 'v2', tables: { 'shop.trained_metrics': {} }, notes: [], details };
  const nodes = [...project.nodes.values()].map((node) => {
    const built = node.name === 'shop.trained' && { version, scaling };
    return [node.name, { node, standing: { status: 'fresh' }, files: [], ...built }];
  });
  const facts = { project, nodes: new Map(nodes as [string, NodeFacts][]) } as unknown as Facts;
  return render(facts, ['trained', 'untrained']);
}

async function render(facts: Facts, names: string[]): Promise<string> {
  const blocks = await renderModels(
    { kind: 'models', models: 'Prices', nodes: names.map((name) => `shop.${name}`) },
    'report.yaml:1',
    { facts, notices: [], fetchRows: async () => datasetOf([]), signal: new AbortController().signal },
  );
  expect(blocks.flatMap(({ problem }) => problem ?? [])).to.deep.equal([]);
  return blocks.map(({ markup }) => markup.html.replace(/<[^>]+>/g, ' ').replace(/\s+/g, ' ')).join('');
}

describe('a models block', () => {
  it("gives held-out scores beside the naive predictor's, and none from training", async () => {
    const text = await textOf();
    expect(text).to.include('trained test rows 300 12.50 48.25');
    expect(text).to.not.include('1.111').and.not.include('Scaling');
  });

  it('calls a model that has no interval neither better nor worse', async () => {
    expect(await textOf())
      .to.include('12.50 – – No interval')
      .and.include('until it is trained again');
  });

  it('calls a model better only beyond the intervals, and only than one scored on the same table', async () => {
    const ranges = { best: [8, 10], near: [9.5, 13], poor: [12, 21], elsewhere: [30, 40] };
    const project = projectOf({
      'hql/shop/sales.hql': 'select 1 as size, 2 as price',
      ...Object.fromEntries(Object.keys(ranges).map((name) => [`hql/shop/${name}.ml.yaml`, SPEC])),
      'hql/shop/elsewhere.ml.yaml': SPEC.replace('shop.sales', 'other.sales'),
    });
    const versions = Object.entries(ranges).map(([name, [lower, upper]]) => {
      const score = {
        split: 'later',
        metric: 'rmse',
        value: lower + 1,
        naive_value: 20,
        row_count: 9,
        lower,
        upper,
      };
      const details = { task: 'regression', algorithm: 'linear', params: {}, metrics: [score] };
      return [`shop.${name}`, { version: { tables: { [`shop.${name}_metrics`]: {} }, details } }];
    });
    const text = await render(factsOf(project, Object.fromEntries(versions)), Object.keys(ranges));
    for (const row of [
      'best later period 9.000 8.000 10.00 Better Better than poor near',
      'near later period 10.50 9.500 13.00 Better No clear difference',
      'poor later period 13.00 12.00 21.00 No clear difference Worse than best',
      'elsewhere later period 31.00 30.00 40.00 Worse –',
    ])
      expect(text).to.include(row);
  });

  it('says which model is missing', async () => {
    expect(await textOf()).to.include('shop.untrained has not been built.');
  });

  it('shows a scaling study, and says when it is of an earlier version', async () => {
    const points = [1, 2].flatMap((workers) =>
      [50, 100].map((percent) => ({
        workers,
        percent,
        trainRows: 7 * percent,
        scoredRows: 3 * percent,
        trainSeconds: percent / workers,
        inferenceSeconds: 0.5,
        metrics: { rmse: 13 },
      })),
    );
    const text = await textOf({
      measuredAt: '2024-05-01T09:30:00Z',
      version: 'v1',
      unit: 'cores',
      notes: [],
      points,
    });
    expect(text).to.include('Measured 2024-05-01 09:30 UTC, on an earlier version of the model.');
    expect(text).to.include('1 core 50% 350 50.00 150 0.50 13').and.include('2 cores 100% 700 50.00');
    expect(text).to.include('Time to train');
  });
});
