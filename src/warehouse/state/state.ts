import { directoriesOf, storedTablesOf, type Version } from '../version.js';

export interface EarlierVersion {
  version: Version;
  /** When readers were last pointed at it, by the NameNode's clock. Unset until the views are switched. */
  retiredAt?: number;
  /** A rollback replaced it, so no rollback returns to it. */
  rolledBack?: boolean;
  /** Its successor only completes it, so no rollback returns to it. */
  amended?: boolean;
}

export interface NodeState {
  /** The published version. */
  readonly current?: Version;
  /** Newest first. */
  readonly earlier: readonly EarlierVersion[];
  /** `current` is committed, and its views may not all be switched yet. */
  readonly pending?: boolean;
  /** After a rollback: the fingerprint for which `current` stays. */
  readonly pinned?: string;
  /** Why `current` is stale whatever its fingerprint says. */
  readonly staleReason?: string;
  /** Some version of it, even one that is long gone, had rows. */
  readonly hadRows?: boolean;
  /** The comment on its main view. */
  readonly comment?: string;
  /** The highest number that a build of its partitions has been given. */
  readonly lastBuild?: number;
  /** Its last build, if that failed, with the labels of the periods that did. */
  readonly failure?: { run: string; at: string; message: string; periods?: string[] };
}

export interface State {
  /** By node name. It includes nodes that have left the project. */
  nodes: Record<string, NodeState>;
  /** Segment directories and tables that `repair` found and no version lists. They are never swept. */
  preserved: string[];
}

export function emptyState(): State {
  return { nodes: {}, preserved: [] };
}

/** The published version, then the earlier ones. */
export function versionsOf({ current, earlier }: NodeState): Version[] {
  return [...(current ? [current] : []), ...earlier.map(({ version }) => version)];
}

/** Where a rollback goes. */
export function previousOf({ earlier }: NodeState): EarlierVersion | undefined {
  return earlier.find(({ rolledBack, amended }) => !rolledBack && !amended);
}

/** The names of all the segment directories and tables that the state refers to. */
export function namesInUse(state: State): Set<string> {
  const names = new Set(state.preserved);
  for (const version of Object.values(state.nodes).flatMap(versionsOf)) {
    for (const name of [...directoriesOf(version), ...storedTablesOf(version)]) names.add(name);
  }
  return names;
}
