import { expect } from 'chai';
import { UsageError } from '../../src/errors.js';
import { selectNodes } from '../../src/project/select-nodes.js';
import { model, projectOf } from '../support/project.js';

describe('selectors', () => {
  const project = projectOf({
    'hql/d/raw.source.yaml': 'columns: { id: { type: int } }',
    'hql/d/clean.hql': model('tags: [daily]', 'table d.raw'),
    'hql/d/totals.hql': 'table d.clean',
    'hql/e/top.hql': model('tags: [daily]', 'table d.totals'),
    'hql/e/bad.hql': 'table d.raw_rejects',
  });
  const select = (selectors, exclude) =>
    selectNodes(project, selectors, exclude)
      .map(({ name }) => name)
      .sort()
      .join(' ');

  const cases = {
    'd.clean': 'd.clean',
    clean: 'd.clean',
    'e.*': 'e.bad e.top',
    '+d.totals': 'd.clean d.raw d.totals',
    '1+d.totals': 'd.clean d.totals',
    'd.clean+': 'd.clean d.totals e.top',
    'd.raw+1': 'd.clean d.raw e.bad',
    'tag:daily': 'd.clean e.top',
    'tag:daily,d.*': 'd.clean',
    'kind:source e.top': 'd.raw e.top',
    'kind:ml': '',
  };
  for (const [selector, names] of Object.entries(cases)) {
    it(`${selector} selects ${names || 'nothing'}`, () => expect(select([selector])).to.equal(names));
  }

  it('leave out what is excluded', () =>
    expect(select([], ['d.totals+', 'kind:ml'])).to.equal('d.clean d.raw e.bad'));

  it('refuse a name, tag or kind that does not exist', () => {
    expect(() => select(['d.claen'])).to.throw(UsageError, 'Did you mean `d.clean`');
    expect(() => select(['tag:dayly'])).to.throw(UsageError, 'Did you mean `daily`');
    expect(() => select(['kind:view'])).to.throw(UsageError, 'The kinds are');
  });
});
