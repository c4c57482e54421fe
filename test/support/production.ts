import { openWarehouse } from '../../src/library/open-warehouse.js';
import { openProject } from '../../src/run/open-project.js';
import type { Sandbox } from './sandbox.js';

/** Deletes what a sandbox's project built without a namespace. Its name and its database must be its own. */
export async function dropProduction(box: Sandbox, database: string): Promise<void> {
  const production = await openWarehouse(openProject({ dir: box.dir }), {});
  try {
    for (const name of [database, production.namespace.store])
      await production.sql().execute(`drop database if exists ${name} cascade`);
    await production.hdfs.remove(production.namespace.root);
  } finally {
    await production.close();
  }
}
