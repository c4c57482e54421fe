import type { Profile } from './profile.js';
import type { DeclaredNode } from './project/node.js';
import type { Project } from './project/project.js';
import { Warehouse } from './warehouse/warehouse.js';

/** A warehouse together with the project that fills it. Whatever needs only one of the two takes that one. */
export class ProjectWarehouse<N extends DeclaredNode = DeclaredNode> extends Warehouse {
  constructor(
    readonly project: Project<N>,
    profile: Profile,
    namespace?: string,
  ) {
    const shared = new Set(
      [...project.nodes.values()].filter(({ isInCatalog }) => isInCatalog).map(({ name }) => name),
    );
    super(profile, {
      namespace,
      databases: project.databases,
      shared,
      lockTimeoutMs: project.settings.lock_timeout,
    });
  }

  /** The same project on the same cluster, without a namespace. The caller closes it. */
  production(): ProjectWarehouse<N> {
    return new ProjectWarehouse(this.project, this.profile);
  }
}
