import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../../src/package-file.js';

const REQUIREMENTS = packageFile('test', 'support', 'requirements.txt');

let python: string | undefined;

/** The interpreter itself. On the PATH there may be a version manager's script, which takes longer to start than it does. */
export function pythonPath(): string {
  return (python ??= String(execFileSync('python3', ['-c', 'import sys; print(sys.executable)'])).trim());
}

/** Runs a script with the Python packages that write files for the tests, so that reader and writer share no code. */
export function runWriter(script: string, input: string | Uint8Array = ''): Buffer {
  return execFileSync(pythonPath(), ['-c', `import sys\n${script}`], {
    input,
    maxBuffer: 1 << 28,
    env: { ...process.env, PYTHONPATH: installWriters() },
  });
}

/** Once for each list of packages. The rename makes it safe for tests that run side by side. */
function installWriters(): string {
  const version = createHash('sha256').update(readFileSync(REQUIREMENTS)).digest('hex').slice(0, 8);
  const dir = packageFile('node_modules', `.writers-${version}`);
  if (existsSync(dir)) return dir;
  const draft = mkdtempSync(`${dir}-`);
  try {
    execFileSync('python3', ['-m', 'venv', join(draft, 'venv')]);
    const pip = join(draft, 'venv', 'bin', 'pip');
    execFileSync(pip, ['install', '--quiet', '--target', join(draft, 'packages'), '-r', REQUIREMENTS]);
    renameSync(join(draft, 'packages'), dir);
  } catch (error) {
    if (!existsSync(dir)) throw error;
  } finally {
    rmSync(draft, { recursive: true });
  }
  return dir;
}
