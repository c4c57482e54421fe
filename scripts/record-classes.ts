// Rewrites the list of classes that the lab archives, from what Spark loads for the demo in a lab of its own.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { CLASS_LIST } from '../src/tools/lab/config/archive-file.js';
import { labHome } from '../src/tools/lab/config/home.js';
import { readLab } from '../src/tools/lab/config/lab.js';
import { startLab } from '../src/tools/lab/start-lab.js';
import { stopLab } from '../src/tools/lab/stop-lab.js';
import { packageFile } from '../src/package-file.js';

/** Hidden and generated classes are in no jar. Lines with `@` are tied to one build of Java. */
const UNARCHIVABLE = /^[#@]|^$|\$\$Lambda|\$Proxy\d/;

const dir = mkdtempSync(join(tmpdir(), 'farehouse-classes-'));
const home = labHome(join(dir, 'home'));
const record = `-XX:DumpLoadedClassList=${dir}/%p.list`;
try {
  const spark = { 'spark.driver.defaultJavaOptions': record, 'spark.driver.extraJavaOptions': record };
  const settings = { software: readLab(labHome()).software, portBase: 21700, spark };
  await startLab(home, { settings, onProgress: console.error });
  execFileSync(process.execPath, [packageFile('dist/src/cli/main.js'), 'demo'], {
    env: { ...process.env, FAREHOUSE_HOME: home.home, FAREHOUSE_PROFILE: '' },
    stdio: 'inherit',
  });
  await stopLab(home, {});
  const lines = readdirSync(dir)
    .filter((name) => name.endsWith('.list'))
    .flatMap((name) => readFileSync(join(dir, name), 'utf8').split('\n'));
  const classes = [...new Set(lines.filter((line) => !UNARCHIVABLE.test(line)))].sort();
  writeFileSync(CLASS_LIST, gzipSync(`${classes.join('\n')}\n`, { level: 9 }));
  console.log(`${classes.length} classes`);
} finally {
  await stopLab(home, {});
  rmSync(dir, { recursive: true, force: true });
}
