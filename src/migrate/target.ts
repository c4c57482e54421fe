import type { Project } from '../project/project.js';
import type { Warehouse } from '../warehouse/warehouse.js';

/** What migrations use of a project. */
export type MigratedProject = Pick<Project, 'migrations' | 'vars' | 'databases' | 'views' | 'publishers'>;

/** What migrations use of a warehouse and its project. Functions that need less pick from this. */
export interface Target extends Pick<
  Warehouse,
  'hdfs' | 'path' | 'uri' | 'lockTimeoutMs' | 'namespace' | 'profile' | 'sql' | 'connect'
> {
  project: MigratedProject;
}
