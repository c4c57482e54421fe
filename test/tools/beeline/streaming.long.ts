import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect } from 'chai';
import { labServer } from '../../clients/hive/lab-server.js';
import { RUNNER } from './runners.js';

describe('farehouse-beeline on a large result', () => {
  for (const [format, rows, lines] of [
    ['csv2', 3_000_000, 3_000_001],
    ['table', 1_000_000, 1_030_001],
  ] as const) {
    it(`prints ${rows} rows as ${format} in a heap of 64 MB`, async () => {
      const sql = `select id, id / 7 as share, repeat('x', 80) as filler from range(0, ${rows}, 1, ${rows / 100_000})`;
      const args = ['-u', (await labServer()).url, '--silent', `--outputformat=${format}`, '-e', sql];
      const child = spawn(process.execPath, ['--max-old-space-size=64', RUNNER, ...args], {
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      const closed = once(child, 'close');
      let count = 0;
      for await (const chunk of child.stdout)
        for (let at = -1; (at = chunk.indexOf(10, at + 1)) >= 0;) count++;
      expect([(await closed)[0], count]).to.deep.equal([0, lines]);
    });
  }
});
