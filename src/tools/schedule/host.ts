import type { Node } from '../../nodes/node.js';
import type { ProjectWarehouse } from '../../project-warehouse.js';
import type { Project } from '../../project/project.js';

/** What the scheduler needs of the program around it. */
export interface Host {
  namespace: string | undefined;
  /** Reads the project anew, so that edits take effect without a restart. */
  openProject(): Project<Node>;
  openWarehouse(project: Project<Node>, signal: AbortSignal): Promise<ProjectWarehouse<Node>>;
  /** Returns the errors of the blocks that could not be shown. */
  writeReport(
    warehouse: ProjectWarehouse<Node>,
    output: string | undefined,
    signal: AbortSignal,
  ): Promise<string[]>;
  log(line: string): void;
}
