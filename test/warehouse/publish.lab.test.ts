import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { openWarehouse } from '../../src/library/open-warehouse.js';
import { openProject } from '../../src/run/open-project.js';
import { runProject } from '../../src/run/run-project.js';
import { Sandbox } from '../support/sandbox.js';

describe('publishing', () => {
  const box = new Sandbox({
    'farehouse.yaml': 'name: test\nvars: { edition: 0, pause: 0 }\n',
    'hql/d/t.hql': 'select id, ${edition} as edition from range(0, 1000, 1, 2)',
    'hql/d/slow.hql':
      "select reflect('java.lang.Thread', 'sleep', bigint(${pause})) as slept from range(0, 1, 1, 1)",
  });
  after(() => box.destroy());

  async function rebuild(edition) {
    const warehouse = await openWarehouse(openProject({ dir: box.dir, vars: { edition } }), {
      namespace: box.namespace,
    });
    const result = await runProject(warehouse, { select: ['d.t'] }).finally(() => warehouse.close());
    expect(result.nodes[0].status).to.equal('built');
  }

  it('shows a reader on another connection whole versions only, through 20 rebuilds', async () => {
    await rebuild(0);
    const seen = [];
    let done = false;
    const reader = (async () => {
      while (!done)
        seen.push(
          ...(await box.query('select count(*) as n, min(edition) as low, max(edition) as high from d.t')),
        );
    })();
    const writer = (async () => {
      for (let edition = 1; edition <= 20 && !done; edition++) await rebuild(edition);
    })();
    await Promise.race([reader, writer]).finally(() => (done = true));
    await reader;

    expect(seen.filter(({ n, low, high }) => n !== 1000n || low !== high)).to.deep.equal([]);
    const editions = seen.map(({ low }) => low);
    expect(editions).to.deep.equal(editions.toSorted((a, b) => a - b));
    expect(new Set(editions).size).to.be.greaterThan(10);
  });

  it('keeps replaced versions for the retention period, and after it only the previous one', async () => {
    const warehouse = await box.warehouse();
    const stored = async () => [
      (await warehouse.hdfs.list(warehouse.path('segments'))).length,
      (await box.query(`show tables in ${warehouse.namespace.store}`)).length,
    ];
    expect(await stored()).to.deep.equal([21, 21]);
    box.write({ 'farehouse.yaml': 'name: test\nretention: 0s\nvars: { edition: 20, pause: 0 }\n' });
    expect(await box.run('d.t')).to.deep.equal({ 'd.t': 'unchanged' });
    expect(await stored()).to.deep.equal([2, 2]);
    await box.json('rollback', 'd.t');
    expect(await box.query('select distinct edition from d.t')).to.deep.equal([{ edition: 19 }]);
  });

  it('lets one of two runs in, names it to the other, and frees the lock at Ctrl-C', async () => {
    const runs = [0, 1].map(() => box.start(['run', 'd.slow', '--verbose', '--var', 'pause=120000']));
    const loser = await Promise.race(runs.map((run) => run.done.then(() => run)));
    const winner = runs.find((run) => run !== loser);
    try {
      expect((await loser.done).code).to.equal(3);
      expect(loser.output.stderr).to.include('`run d.slow`').and.include(`pid ${winner.child.pid}`);
      while (winner.child.exitCode === null && !winner.output.stderr.includes('building')) await sleep(50);
    } finally {
      winner.child.kill('SIGINT');
    }
    expect((await winner.done).code).to.equal(130);
    expect((await box.json('history')).runs[0].outcome).to.equal('stopped');
    expect(await box.run('d.slow')).to.deep.equal({ 'd.slow': 'built' });
  });
});
