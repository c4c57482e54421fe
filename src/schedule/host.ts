import type { Project } from '../project/project.js';
import type { Warehouse } from '../warehouse/warehouse.js';

/** What the scheduler needs of the program around it. */
export interface Host {
  namespace: string | undefined;
  /** Reads the project anew, so that edits take effect without a restart. */
  openProject(): Project;
  openWarehouse(project: Project, signal: AbortSignal): Promise<Warehouse>;
  /** Returns the errors of the blocks that could not be shown. */
  writeReport(warehouse: Warehouse, output: string | undefined, signal: AbortSignal): Promise<string[]>;
  log(line: string): void;
}
