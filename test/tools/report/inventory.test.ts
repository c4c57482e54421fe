import { expect } from 'chai';
import { absences, warningsFor } from '../../../src/tools/report/caveats.js';
import { datasetOf } from '../../../src/tools/report/dataset.js';
import type { Facts } from '../../../src/tools/report/facts.js';
import { renderNodeEntry } from '../../../src/tools/report/inventory/node-entry.js';
import { renderInventory } from '../../../src/tools/report/inventory/render-inventory.js';
import { model, projectOf } from '../../support/project.js';

describe("the report's part on the warehouse", () => {
  it('draws and lists a kind that it has never heard of, under the name of that kind', async () => {
    const known = projectOf({ 'hql/shop/sales.hql': 'select 1 as id' });
    const sales = known.nodes.get('shop.sales');
    const guess = {
      ...sales,
      kind: 'forecast',
      kindLabel: undefined,
      name: 'shop.guess',
      tables: ['shop.guess'],
      reads: [{ table: 'shop.sales', offset: 0 }],
    };
    const standing = { status: 'stale', rows: null, reason: 'never built' };
    const facts = {
      project: { ...known, kinds: [...known.kinds, 'forecast'] },
      nodes: new Map([sales, guess].map((node) => [node.name, { node, standing, files: [] }])),
      readAt: new Date(),
      runs: [],
    } as unknown as Facts;
    const { signal } = new AbortController();
    const { blocks } = await renderInventory([], {
      facts,
      notices: [],
      fetchRows: async () => datasetOf([]),
      signal,
    });
    const html = blocks.map(({ markup }) => markup.html).join('');

    const key = [...html.matchAll(/<span class="(kind-\d)">(.*?)</g)];
    expect(key.map(([, , label]) => label)).to.deep.equal(['SQL model', 'forecast']);
    expect(key[1][1]).to.not.equal(key[0][1]);
    expect(html)
      .to.include(`<a href="#node-shop.guess"><g class="${key[1][1]} stale">`)
      .and.include('id="node-shop.guess"');
  });
});

describe('partitioned nodes in the report', () => {
  const project = projectOf({
    'hql/shop/daily.hql': model('partition: { by: dt, every: day, from: 2024-01-01 }', 'select ${dt} as at'),
    'hql/shop/total.hql': 'select count(*) as days from shop.daily',
  });
  const factsWith = (daily: object) => {
    const standings = { 'shop.daily': daily, 'shop.total': { status: 'fresh' } };
    const nodes = [...project.nodes].map(([name, node]) => [
      name,
      { node, standing: { rows: null, reason: null, ...standings[name] }, files: [] },
    ]);
    return { project, nodes: new Map(nodes as any), readAt: new Date(), runs: [] } as unknown as Facts;
  };
  const entryOf = (facts: Facts) => renderNodeEntry(facts.nodes.get('shop.daily'), facts.readAt).html;

  it('show their periods on the line that is always visible', () => {
    const summary = 'built 2024-01-01..2024-01-03; failed 2024-01-04';
    const facts = factsWith({ status: 'failed', partitions: { published: 3, summary } });
    expect(entryOf(facts).split('</summary>')[0]).to.include(`3 days by <code>dt</code>: ${summary}`);
  });

  it('say that they are waiting, which is no warning', () => {
    const facts = factsWith({ status: 'waiting', partitions: { published: 0, summary: '', outdated: 0 } });
    expect(entryOf(facts)).to.include('<span class="badge waiting">waiting</span>');
    expect(absences(['shop.daily'], facts)[0].reason).to.equal('shop.daily is waiting for its first period.');
    expect(warningsFor(['shop.total'], facts)).to.deep.equal([]);
  });

  it('mark every figure that rests on outdated periods', () => {
    const facts = factsWith({ status: 'fresh', partitions: { published: 3, summary: '', outdated: 2 } });
    expect(warningsFor(['shop.total'], facts)).to.deep.equal([
      { label: 'Stale', text: 'Some periods of shop.daily are outdated.' },
    ]);
  });
});
