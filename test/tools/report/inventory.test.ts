import { expect } from 'chai';
import { absences, warningsFor } from '../../../src/tools/report/caveats.js';
import { renderNodeEntry } from '../../../src/tools/report/inventory/node-entry.js';
import { renderNodeTable } from '../../../src/tools/report/inventory/node-table.js';
import { renderLineage } from '../../../src/tools/report/inventory/render-lineage.js';
import { model, projectOf } from '../../support/project.js';
import { factsOf } from './made-up-facts.js';

const entryOf = (name: string, facts) =>
  renderNodeEntry(name, facts, Infinity)
    .html.replace(/<[^>]+>/g, '')
    .replace(/\s+/g, ' ');

describe("the report's part on the warehouse", () => {
  it('draws and lists a kind that it has never heard of, under the name of that kind', () => {
    const known = projectOf({
      'hql/shop/sales.hql': 'select 1 as id',
      'hql/shop/guess.hql': 'select * from shop.sales',
    });
    const facts = factsOf(
      { ...known, kinds: [...known.kinds, 'forecast'] },
      { 'shop.guess': { node: { kind: 'forecast', kindLabel: undefined }, standing: { status: 'stale' } } },
    );
    const { html } = renderLineage(facts, []);

    const key = [...html.matchAll(/<span class="(kind-\d)">(.*?)</g)];
    expect(key.map(([, , label]) => label)).to.deep.equal(['forecast', 'SQL model']);
    expect(key[1][1]).to.not.equal(key[0][1]);
    expect(html)
      .to.include(`"kind":"forecast","colour":"${key[0][1]}","status":"stale","parents":[1]`)
      .and.include('id="node-shop.guess"');
  });

  it("shows a node's file without its Spark settings or what it watches", () => {
    const facts = factsOf(
      projectOf({
        'hql/shop/orders.source.yaml':
          'watch: https://ann:hunter2@files.example.com/orders.csv\nspark: { fs.key: hunter2 }\ncolumns: { id: int }',
        'hql/shop/total.hql': model('spark: { fs.key: hunter2 }', 'select count(*) as n from shop.orders'),
      }),
    );
    expect(entryOf('shop.orders', facts)).to.include('columns: { id: int }').and.not.include('hunter2');
    expect(entryOf('shop.total', facts)).to.include('select count(*) as n').and.not.include('hunter2');
  });

  it("gives an external's columns, audits and partitions, and an export those of the table that it writes", () => {
    const project = projectOf({
      'hql/web/hits.external.yaml':
        'location: /logs/hits\nformat: json\ncolumns: { url: string }\npartition: { by: dt, every: day }',
      'hql/web/hits_out.export.yaml': 'table: web.hits\nto: /exports/hits\nformat: csv',
    });
    const table = {
      columns: [{ name: 'url', type: 'string' }],
      layout: { by: 'dt', every: 'day', zone: 'UTC' },
      segments: [{ rows: 41, partition: { period: Date.UTC(2024, 0, 2) / 86_400_000 } }],
    };
    const facts = factsOf(project, {
      'web.hits': {
        standing: { partitions: { published: 1, summary: 'built 2024-01-02' } },
        version: { tables: { 'web.hits': table }, audits: [{ name: 'not_null(url)', passed: true }] },
      },
      'web.hits_out': { standing: { status: 'stale', reason: 'web.hits changed', path: '/exports/hits' } },
    });
    for (const name of ['web.hits', 'web.hits_out']) {
      for (const text of ['url string', 'Passed not_null(url)', '1 day by dt', '2024-01-02 41 rows'])
        expect(entryOf(name, facts), name).to.include(text);
    }
    expect(entryOf('web.hits', facts)).to.include('External data').and.include('/logs/hits');
    expect(entryOf('web.hits_out', facts)).to.match(
      /stale.*web.hits changed.*at \/exports\/hits.*Partitions of web.hits.*format: csv/,
    );
  });
});

describe('partitioned nodes in the report', () => {
  const project = projectOf({
    'hql/shop/daily.hql': model('partition: { by: dt, every: day, from: 2024-01-01 }', 'select ${dt} as at'),
    'hql/shop/total.hql': 'select count(*) as days from shop.daily',
  });
  const factsWith = (standing: object) => factsOf(project, { 'shop.daily': { standing } });
  const lineOf = (facts) => renderNodeTable('shop', [facts.nodes.get('shop.daily')], facts).markup.html;

  it('show their periods in the list of tables', () => {
    const summary = 'built 2024-01-01..2024-01-03; failed 2024-01-04';
    const facts = factsWith({ status: 'failed', partitions: { published: 3, summary } });
    expect(lineOf(facts)).to.include(`3 days by <code>dt</code>: ${summary}`);
  });

  it('say that they are waiting, which is no warning', () => {
    const facts = factsWith({ status: 'waiting', partitions: { published: 0, summary: '', outdated: 0 } });
    expect(lineOf(facts)).to.include('<span class="badge waiting">waiting</span>');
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
