import type { YamlPath } from '../../project/parse-yaml.js';
import type { Observed } from '../build.js';
import type { External } from './external-spec.js';
import type { Listing } from './list-folder.js';

/** What observing hands to the build. */
export interface Sighting {
  /** By a period's location, or by the path of the one folder. */
  listings: Map<string, Listing>;
}

export function refused(external: External, key: YamlPath, problem: string): Observed {
  return { stamp: 'refused', refusal: external.describeAt(key, problem) };
}
