import { PERIOD_EXAMPLES } from '../periods.js';
import { suggest } from '../suggest.js';
import type { DeclaredNode } from './node.js';
import { errorAt } from './source-file.js';

/** The partitioned tables that a node's rows come from. */
export function partitionedInputs(
  node: DeclaredNode,
  publishers: ReadonlyMap<string, DeclaredNode>,
): string[] {
  const tables = new Set(node.reads.filter(({ forAudit }) => !forAudit).map(({ table }) => table));
  return [...tables].filter((table) => {
    const publisher = publishers.get(table);
    return publisher?.partitioning !== undefined && publisher.tables[0] === table;
  });
}

/** What can be told only once all the nodes are known. */
export function checkWindows(node: DeclaredNode, publishers: ReadonlyMap<string, DeclaredNode>): void {
  const { file, partitioning } = node;
  if (!partitioning?.windows) return;
  const { windows, from, snapshot, offsetOf } = partitioning;
  const inputs = partitionedInputs(node, publishers);
  for (const table of Object.keys(windows)) {
    if (table === node.name || inputs.includes(table)) continue;
    const problem = node.reads.some((read) => read.table === table)
      ? `${table} is not partitioned, so every period reads all of it. Remove it from \`reads\`.`
      : `This model does not read ${table}.${suggest(table, inputs)}`;
    throw errorAt(file, offsetOf('reads', table), problem);
  }
  if (from === undefined && !snapshot && inputs.length === 0) {
    const example = PERIOD_EXAMPLES[partitioning.every];
    const message = `\`partition.from\` is required, since no input is partitioned. Give the first period, such as ${example}.`;
    throw errorAt(file, offsetOf('partition'), message);
  }
}
