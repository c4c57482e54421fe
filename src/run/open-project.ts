import { sourceKind } from '../ingest/source-kind.js';
import { validateMigrations } from '../migrate/migrations.js';
import { mlKind } from '../ml/ml-kind.js';
import { modelKind } from '../model/model-kind.js';
import { loadProject, type ProjectOptions } from '../project/load-project.js';
import type { Project } from '../project/project.js';
import { anovaKind } from '../stats/anova-kind.js';

/** Finds, reads and validates a project. It touches no service. */
export function openProject(options: ProjectOptions = {}): Project {
  const project = loadProject([sourceKind, modelKind, anovaKind, mlKind], options);
  validateMigrations(project);
  return project;
}
