import { FarehouseError } from '../../errors.js';
import { mainTable } from '../../project/node.js';
import { checkOwners, publish, updateComment, type ViewComment } from '../../warehouse/publish.js';
import { viewsOf, type Version } from '../../warehouse/version.js';
import type { NodeRun } from './run.js';

export async function publishVersion(
  work: NodeRun,
  version: Version,
  { amends = false } = {},
): Promise<void> {
  const { run, node, ddl } = work;
  const owners = await checkOwners(run.warehouse, ddl, viewsOf(version));
  run.lock.signal.throwIfAborted();
  await publish(run, node.name, version, { sql: ddl, owners, comment: commentOf(work), amends });
}

/** Gives the node's view its description. */
export function commentOn(work: NodeRun): Promise<void> {
  return updateComment(work.run, work.node.name, commentOf(work), work.ddl);
}

/** An input that was left out of this run may have lost files, and would be read as if it had fewer rows. */
export async function requireWholeInputs({ run, node }: NodeRun): Promise<void> {
  for (const parent of run.warehouse.project.parents.get(node.name) ?? []) {
    if (await run.planner.isDamaged(parent))
      throw new FarehouseError(
        `Files or tables of ${parent} are missing. Run \`farehouse run +${node.name}\`.`,
      );
  }
}

function commentOf({ node }: NodeRun): ViewComment {
  return { table: mainTable(node), text: node.description ?? '' };
}
