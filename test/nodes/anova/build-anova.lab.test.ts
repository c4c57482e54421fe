import { expect } from 'chai';
import { Sandbox } from '../../support/sandbox.js';
import { expectFigures, millionsOfRows, scipy } from './scipy-cases.js';

const spec = (table: string, response = 'y', factor = 'g') =>
  `table: s.${table}\nfactor: ${factor}\nresponse: ${response}\n`;
const tiny = Object.entries<number[]>(scipy.cases.tiny.values).flatMap(([g, ys]) =>
  ys.map((y) => `('${g}', ${y}d)`),
);

describe('an anova node', () => {
  let sandbox: Sandbox;
  let nodes: Record<string, any>;

  before(async () => {
    sandbox = new Sandbox({
      'hql/s/many.hql': `select *, y + 1e12 as shifted from (${millionsOfRows.sql})`,
      'hql/s/few.hql': `select *, 'same' as one, 9000000000000000000 + bigint(y * 4) as huge
        from values ${tiny.join()}, (null, 1d), ('a', null) as few (g, y)
        union all select 'b', double('nan'), 'same', null`,
      'hql/s/millions.anova.yaml': spec('many'),
      'hql/s/shifted.anova.yaml': spec('many', 'shifted'),
      'hql/s/tiny.anova.yaml': spec('few'),
      'hql/s/huge.anova.yaml': spec('few', 'huge'),
      'hql/s/one_group.anova.yaml': spec('few', 'y', 'one'),
      'hql/s/misspelt.anova.yaml': spec('few', 'hugee'),
      'hql/s/of_text.anova.yaml': spec('few', 'one'),
      'hql/s/too_many.anova.yaml': spec('many', 'g', 'y'),
    });
    const { stdout } = await sandbox.cli('--json', 'run');
    nodes = Object.fromEntries(JSON.parse(stdout).nodes.map((node) => [node.name, node]));
  });
  after(() => sandbox.destroy());

  async function expectCase(table: string, { summary, pairs }) {
    expectFigures((await sandbox.query(`select * from s.${table}`))[0], summary);
    const found = await sandbox.query(`select * from s.${table}_pairs order by group_a, group_b`);
    expect(found).to.have.length(pairs.length);
    found.forEach((pair, index) => expectFigures(pair, pairs[index]));
  }

  it('agrees with scipy on 3 million rows', () => expectCase('millions', scipy.cases.millions));

  it('gives the same figures when the mean is 10^12', () => expectCase('shifted', scipy.cases.millions));

  it('agrees with scipy on tiny groups, and counts the rows that it leaves out', async () => {
    await expectCase('tiny', scipy.cases.tiny);
    expect(nodes['s.tiny'].warnings).to.eql(['Rows left out for want of a g or a finite y: 3.']);
  });

  it('tells apart integers that a double cannot', async () => {
    const { f, p, welch_f } = scipy.cases.tiny.summary;
    expectFigures((await sandbox.query('select * from s.huge'))[0], { f, p, welch_f });
  });

  it('is no-data, with empty tables, when there is one group', async () => {
    expect(nodes['s.one_group'].status).to.equal('no-data');
    expect(nodes['s.one_group'].message).to.contain('only one value (same)');
    expect(await sandbox.query('select group_a, p_adj from s.one_group_pairs')).to.eql([]);
  });

  it('fails at the line of a column that it cannot use', () => {
    expect(nodes['s.misspelt'].message).to.match(/misspelt\.anova\.yaml:3.*Did you mean `huge`/s);
    expect(nodes['s.of_text'].message).to.match(/of_text\.anova\.yaml:3.*must be a number/s);
    expect(nodes['s.too_many'].message).to.match(/too_many\.anova\.yaml:2.*over 200 values/s);
  });
});
