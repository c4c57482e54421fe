import { isWithin } from '../../migrate/locations.js';
import type { Project } from '../../project/project.js';
import type { Lock } from '../../warehouse/lock.js';
import type { Version } from '../../warehouse/version.js';
import type { BuildContext, Built, Observed } from '../build.js';
import { detailsOf } from './details.js';
import type { Export } from './export-spec.js';
import type { Input } from './input.js';

/** What lies at an export's path. */
export interface Standing {
  /** Why nothing may be written there. */
  refusal?: string;
  /** That of the version which lies there, if one lies there whole. */
  id?: string;
}

/** Where an export goes. */
export interface Destination {
  /** In a namespace, that namespace's own. */
  readonly path: string;
  inspect(): Promise<Standing>;
  /** Deletes what an earlier run had made ready. Should that run only be paused, it then has nothing to put in place. */
  clearLeftovers(lock: Pick<Lock, 'check'>): Promise<void>;
  write(input: Input, id: string, context: BuildContext): Promise<Built['periods']>;
  /** Says what it mended, if anything. */
  repair?(): Promise<string | undefined>;
  leaveNamespace?(): Promise<void>;
}

export async function observeExport(
  spec: Export,
  destination: Destination,
  project: Project,
  published: Version | undefined,
): Promise<Observed> {
  const { path } = destination;
  const clash = findClash(spec, project);
  const { refusal, id }: Standing = clash === undefined ? await destination.inspect() : { refusal: clash };
  const written = detailsOf(published);
  return {
    stamp: spec.isLocal ? 'file' : path,
    path,
    refusal: refusal && spec.describeAt('target', refusal),
    lost: written && written.id !== id ? `${path} does not hold its last version` : undefined,
  };
}

function findClash({ name }: Export, { nodes }: Project): string | undefined {
  const own = nodes.get(name)?.place;
  for (const { place, file, name: other } of nodes.values()) {
    if (!own || !place || other === name || Boolean(place.isLocal) !== own.isLocal) continue;
    if (isWithin(own.path, place.path) || isWithin(place.path, own.path))
      return `${own.path} overlaps ${place.path}, which ${file.path} names. An export needs a place of its own.`;
  }
  return undefined;
}

export function notOurs(path: string): string {
  return `${path} already exists and this project's export did not make it, so it is left alone. Move or delete it, or export to another place.`;
}
