import { expect } from 'chai';
import { until } from '../faults/plan.js';
import { freshRows } from '../support/owner.js';
import { Sandbox } from '../support/sandbox.js';

describe('run --watch', () => {
  const box = new Sandbox({
    'hql/d/one.sql': 'select 1 as n',
    'hql/d/next.sql': 'select n + 1 as n from one',
  });
  after(() => box.destroy());

  it('builds nothing while the check fails, and then what the edit affects', async () => {
    const { child, output, done } = box.start(['run', '--watch']);
    const rounds = () => output.stderr.split('Watching for edits').length - 1;
    const afterEdit = async (sql: string) => {
      const before = rounds();
      box.write({ 'hql/d/one.sql': sql });
      await until('the next round', () => rounds() > before);
      return freshRows(box, 'select n from d.next');
    };
    try {
      await until('the first run', () => rounds() > 0);
      expect(await afterEdit('select 5 as m')).to.deep.equal(['2']);
      expect(output.stdout).to.match(/next\.sql:1:8 .*no column `n`/);
      expect(await afterEdit('select 5 as n')).to.deep.equal(['6']);
    } finally {
      child.kill('SIGINT');
      await done;
    }
  });
});
