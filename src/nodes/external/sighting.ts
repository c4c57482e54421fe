import type { ProjectWarehouse } from '../../project-warehouse.js';
import type { YamlPath } from '../../project/parse-yaml.js';
import type { Version } from '../../warehouse/version.js';
import type { Observed } from '../build.js';
import type { External } from './external-spec.js';
import type { Listing } from './list-folder.js';

export interface ObserveContext {
  warehouse: ProjectWarehouse;
  signal: AbortSignal;
  published: Version | undefined;
}

/** What observing hands to the build. */
export interface Sighting {
  /** By a period's location, or by the path of the one folder. */
  listings: Map<string, Listing>;
}

export function refused(external: External, key: YamlPath, problem: string): Observed {
  return { stamp: 'refused', refusal: external.describeAt(key, problem) };
}

export function listingsOf(observed: Observed | undefined): Sighting['listings'] {
  return (observed?.value as Sighting | undefined)?.listings ?? new Map<string, Listing>();
}
