import { loadFiles, type LoadOptions } from '../../../src/nodes/source/landing/load-files.js';
import { loadedFiles } from '../../../src/nodes/source/build/loaded-files.js';
import { runProject } from '../../../src/run/run-project.js';
import { readState } from '../../../src/warehouse/state/read-state.js';
import type { Sandbox } from '../../support/sandbox.js';

// Loads and runs in this process, which spares a start-up and a session for each step.

/** Writes files into the project's `in` folder and loads them. */
export async function load(
  sandbox: Sandbox,
  source: string,
  files: Record<string, string | Uint8Array>,
  options?: LoadOptions,
) {
  sandbox.write(Object.fromEntries(Object.entries(files).map(([name, content]) => [`in/${name}`, content])));
  const paths = Object.keys(files).map((name) => sandbox.path(`in/${name}`));
  return (await loadFiles(await sandbox.warehouse(), source, paths, options)).files;
}

export async function run(sandbox: Sandbox, options: Partial<Parameters<typeof runProject>[1]> = {}) {
  const result = await runProject(await sandbox.warehouse(), {
    signal: new AbortController().signal,
    command: 'run',
    ...options,
  });
  const failed = result.nodes.find(({ status }) => status === 'failed');
  if (failed) throw new Error(failed.message ?? failed.name);
  return { ok: result.ok, nodes: Object.fromEntries(result.nodes.map((node) => [node.name, node])) };
}

export async function published(sandbox: Sandbox, source: string) {
  const version = (await readState(await sandbox.warehouse())).nodes[source].current;
  return { segments: version!.tables[source].segments, files: loadedFiles(version) };
}

/** Prepares a source as a run does once its earlier versions have expired. */
export async function forgetEarlierVersions(sandbox: Sandbox, source: string) {
  const warehouse = await sandbox.warehouse();
  const versions = [(await readState(warehouse)).nodes[source].current!];
  const { signal } = new AbortController();
  await warehouse.project.nodes.get(source)!.prepare!({
    warehouse,
    signal,
    lock: { async check() {} },
    log() {},
    versions,
    watch: true,
  });
}
