// XGBoost goes into Spark's own Python, which batches, workers and YARN's containers all use.
import { rmSync, writeFileSync } from 'node:fs';
import type { Progress } from '../config/home.js';
import { partDir, PYTHON_PACKAGES, pythonOf, XGBOOST_PACKAGES } from '../config/software.js';
import { exclusively } from '../processes/exclusively.js';
import { lastLines, runTool, type ToolResult } from '../processes/run-tool.js';
import { xgboostStamp, xgboostState, type Software } from './xgboost-state.js';

// Compiling every module would take longer than the rest of the install. The trial import compiles those in use.
const PIP_FLAGS = ['--no-input', '--no-user', '--no-compile', '--only-binary', ':all:'];

/** Adds XGBoost if it is missing. A failure stops nothing: a lab that is offline must still start. */
export async function installXgboost(lab: Software, progress: Progress): Promise<void> {
  const isWanted = (): boolean => ['untried', 'failed'].includes(xgboostState(lab));
  if (!isWanted()) return;
  await exclusively(lab.software, progress, async () => {
    if (!isWanted()) return;
    progress.onProgress?.('Adding XGBoost. This happens once.');
    const { ok, output } = await installAndImport(lab, progress.signal);
    rmSync(xgboostStamp(lab, 'failed'), { force: true });
    writeFileSync(xgboostStamp(lab, ok ? 'installed' : 'failed'), ok ? '' : output);
    if (ok) return;
    progress.onProgress?.(
      `  That failed, so the lab cannot train with \`algorithm: xgboost\`. \`farehouse lab up\` tries again.\n${lastLines(output, 6)}`,
    );
  });
}

async function installAndImport({ software, spark }: Software, signal?: AbortSignal): Promise<ToolResult> {
  const env = { ...process.env, PYTHONDONTWRITEBYTECODE: '' };
  const python = (...args: string[]): Promise<ToolResult> =>
    runTool(pythonOf(software, spark), args, { cwd: partDir(software, spark), env, signal });
  // With PySpark's own packages named, pip replaces none of them.
  const installed = await python(
    '-m',
    'pip',
    'install',
    ...PIP_FLAGS,
    ...PYTHON_PACKAGES,
    ...XGBOOST_PACKAGES,
  );
  return installed.ok ? python('-c', 'import pyarrow, sklearn, xgboost.spark') : installed;
}
