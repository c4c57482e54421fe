import { expect } from 'chai';
import { criticalPath, lanesOf, spansOf } from '../../../src/tools/report/inventory/run-schedule.js';
import { renderTimeline } from '../../../src/tools/report/inventory/timeline.js';
import { projectOf } from '../../support/project.js';
import { factsOf, runOf } from './made-up-facts.js';

describe("a run's timeline", () => {
  const project = projectOf({
    'hql/d/a.hql': 'select 1 as id',
    'hql/d/quick.hql': 'select * from d.a',
    'hql/d/slow.hql': 'select * from d.a',
    'hql/d/both.hql': 'select * from d.quick union all select * from d.slow',
    'hql/d/alone.hql': 'select 2 as id',
  });
  const run = runOf(
    { 'd.a': [1, 2], 'd.quick': [3, 1], 'd.slow': [3, 5], 'd.both': [8, 2], 'd.alone': [4, 8] },
    20,
  );
  const names = (spans) => spans.map(({ node }) => node.name);
  const pathOf = (record) => names(criticalPath(spansOf(record, project), project));

  it('has the slowest chain as its critical path, and not the node that is slowest or ends last', () => {
    expect(pathOf(run)).to.deep.equal(['d.a', 'd.slow', 'd.both']);
  });

  it('follows a chain through nodes that the run left out, and knows one that has left the project', () => {
    expect(pathOf(runOf({ 'd.a': [0, 2], 'd.both': [2, 2], 'd.alone': [0, 3] }, 4))).to.eql([
      'd.a',
      'd.both',
    ]);
    expect(pathOf(runOf({ 'd.a': [0, 2], 'd.gone': [0, 3] }, 3))).to.eql(['d.gone']);
  });

  it('has as many lanes as nodes worked at once', () => {
    expect(lanesOf(spansOf(run, project)).map(names)).to.deep.equal([
      ['d.a', 'd.quick', 'd.alone'],
      ['d.slow', 'd.both'],
    ]);
  });

  it('draws each bar to scale, and says how long the path took', () => {
    const { html } = renderTimeline(run, factsOf(project));
    expect(html).to.match(/critical" title="d.slow: built, 5.0 s"\s+style="left:15.00%;width:25.00%"/);
    expect(html).to.include('has 3 nodes and took <strong>9.0 s').and.not.include('did not record');
  });

  it('puts nodes after their inputs where an earlier release recorded no starts, and says so', () => {
    const old = runOf({ 'd.a': [undefined, 2], 'd.slow': [undefined, 5], 'd.both': [undefined, 1] }, 9);
    expect(spansOf(old, project).map(({ start }) => start)).to.deep.equal([0, 2, 7]);
    expect(renderTimeline(old, factsOf(project)).html).to.include('did not record when its nodes began');
  });
});
