import { ensureLab } from '../../src/tools/lab/ensure-lab.js';
import './cli.js';

// Before the tests, so that installing it shows progress and counts against no test's time limit.
await ensureLab({ onProgress: console.error });
