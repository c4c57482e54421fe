import { hash } from '../../hash.js';
import type { DeclaredNode } from '../../project/node.js';

/** Of the keys that decide which periods a node has. They change no row, so its definition leaves them out. */
export function extentOf({ partitioning }: DeclaredNode): string | undefined {
  return (
    partitioning &&
    hash([partitioning.from, partitioning.to, partitioning.keep, partitioning.ready]).slice(0, 8)
  );
}
