import { expect } from 'chai';
import { datasetOf } from '../../../src/tools/report/dataset.js';
import type { Facts } from '../../../src/tools/report/facts.js';
import { renderInventory } from '../../../src/tools/report/inventory/render-inventory.js';
import { projectOf } from '../../support/project.js';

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
