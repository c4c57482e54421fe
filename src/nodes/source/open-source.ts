import { loadProject, type ProjectOptions } from '../../project/load-project.js';
import type { Project } from '../../project/project.js';
import type { Node } from '../node.js';
import { sourceKind } from './source-kind.js';

/** As much of a project as landing files in one source needs: a fault elsewhere in it does not stop that. */
export function openSource(name: string, options: ProjectOptions): Project<Node> {
  const open = (only: (node: string) => boolean): Project<Node> =>
    loadProject([sourceKind], { ...options, only });
  const project = open((node) => node === name.toLowerCase());
  // For the error that says which sources there are.
  return project.nodes.size > 0 ? project : open(() => true);
}
