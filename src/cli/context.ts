import type { Node } from '../nodes/node.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import type { Project } from '../project/project.js';

export interface GlobalOptions {
  project?: string;
  profile?: string;
  namespace?: string;
  json?: boolean;
  verbose?: boolean;
  /** `k=v`, on the commands that have `--var`. */
  var?: string[];
}

/** What every command is handed: the global flags with its own, and a signal that Ctrl-C and SIGTERM abort. */
export type Context<Options = unknown> = GlobalOptions & Options & { signal: AbortSignal };

/** Finds and validates the project. Touches no service. */
export async function projectOf(options: GlobalOptions): Promise<Project<Node>> {
  const { openProject } = await import('../run/open-project.js');
  return openProject({ dir: options.project, vars: options.var });
}

/** Opens the chosen profile, or else the lab, which is started if it is down. */
export async function withWarehouse<T>(
  context: Context,
  work: (warehouse: ProjectWarehouse<Node>) => Promise<T>,
  project?: Project<Node>,
): Promise<T> {
  const { openWarehouse } = await import('../library/open-warehouse.js');
  const warehouse = await openWarehouse(project ?? (await projectOf(context)), {
    ...context,
    onProgress: notice,
  });
  try {
    return await work(warehouse);
  } finally {
    await warehouse.close();
  }
}

/** Results go to stdout. */
export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

/** Progress and warnings go to stderr. */
export function notice(text: string): void {
  process.stderr.write(`${text}\n`);
}
