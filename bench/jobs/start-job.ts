import { match } from 'node:assert';
import { packageFile } from '../../src/package-file.js';
import type { Job } from '../job.js';
import { measure } from '../measure.js';
import { cli } from '../workbench.js';

const NAMESPACE = ['--namespace', 'bench_demo'];

export const start: Job = {
  name: 'start',
  title: '`npm start` on a provisioned, stopped lab',
  rounds: 3,
  warmUps: 0,
  target: { seconds: 120 },
  prepare(bench) {
    const cwd = packageFile();
    const drop = () => measure({ ...cli(...NAMESPACE, 'drop', '--all'), cwd });
    bench.defer(drop);
    let printed = '';
    return Promise.resolve({
      async ours() {
        await drop();
        await measure(cli('lab', 'down'));
        const result = await measure({ args: ['npm', 'start', '--', ...NAMESPACE], cwd });
        printed = result.stdout;
        // The measured process is npm's, whose memory says nothing.
        return { ...result, peakMb: 0 };
      },
      check() {
        match(printed, /^Report: .+\.html$/m);
        return Promise.resolve('it built every node and wrote the report');
      },
    });
  },
};
