import { validateMigrations } from '../migrate/migrations.js';
import { KINDS } from '../nodes/kinds.js';
import type { Node } from '../nodes/node.js';
import { loadProject, type ProjectOptions } from '../project/load-project.js';
import type { Project } from '../project/project.js';

/** Finds, reads and validates a project. It touches no service. */
export function openProject(options: ProjectOptions = {}, kinds = KINDS): Project<Node> {
  const project = loadProject(kinds, options);
  validateMigrations(project);
  return project;
}
