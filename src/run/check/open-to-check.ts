import { posix } from 'node:path';
import type { Node } from '../../nodes/node.js';
import type { ProjectOptions } from '../../project/load-project.js';
import { databaseOf } from '../../project/project-files.js';
import type { Project } from '../../project/project.js';
import { openProject } from '../open-project.js';
import { problemsIn, type Problem } from './problem.js';

export interface PartialProject {
  /** Without the files that are invalid. */
  project: Project<Node>;
  /** Those of the invalid files. */
  problems: Problem[];
}

/** Opens as much of a project as is valid, so that a mistake in one file hides none in the others. */
export function openToCheck(options: ProjectOptions): PartialProject {
  const problems: Problem[] = [];
  const project = openProject({
    ...options,
    onInvalid(path, { message }) {
      const name = `${databaseOf(path)}.${posix.basename(path).replace(/\..*/, '').toLowerCase()}`;
      problems.push(...problemsIn(message, name, path));
    },
  });
  return { project, problems };
}
