import type { Node } from '../nodes/node.js';
import { ProjectWarehouse } from '../project-warehouse.js';
import type { Project } from '../project/project.js';
import { labProfile, resolveProfile } from '../project/resolve-profile.js';

export interface WarehouseOptions {
  /** By default `FAREHOUSE_PROFILE`, and without that the lab. */
  profile?: string;
  namespace?: string;
  signal?: AbortSignal;
  /** Told what the lab is doing while it installs or starts. */
  onProgress?: (line: string) => void;
}

/** Opens the chosen profile, or else the lab, which is started if it is down. */
export async function openWarehouse(
  project: Project<Node>,
  options: WarehouseOptions,
): Promise<ProjectWarehouse<Node>> {
  const name = options.profile ?? (process.env.FAREHOUSE_PROFILE || undefined);
  if (name !== undefined && (name !== 'lab' || Object.hasOwn(project.settings.profiles, name))) {
    return new ProjectWarehouse(project, resolveProfile(project, name), options.namespace);
  }
  const { ensureLab } = await import('../tools/lab/ensure-lab.js');
  const endpoints = await ensureLab({ signal: options.signal, onProgress: options.onProgress });
  return new ProjectWarehouse(project, labProfile(project, endpoints), options.namespace);
}
