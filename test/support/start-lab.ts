import { labHome } from '../../src/tools/lab/config/home.js';
import { ensureLab } from '../../src/tools/lab/ensure-lab.js';
import { installLab } from '../../src/tools/lab/start-lab.js';
import './cli.js';

// Before the tests, so that installing it shows progress and counts against no test's time limit.
await installLab(labHome(), { onProgress: console.error });
await ensureLab({ onProgress: console.error });
