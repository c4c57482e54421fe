import { createHash } from 'node:crypto';
import type { Store } from '../../../warehouse/warehouse.js';
import type { Observed } from '../../build.js';
import {
  emptyManifest,
  namedParts,
  partsKey,
  readManifest,
  type LandedFile,
  type Manifest,
  type Part,
} from './manifest.js';

export interface ObservedFiles {
  files: LandedFile[];
  /** By id, in the order of loading: those that the files have, and earlier ones whose text is kept. */
  parts: Map<string, Part>;
  /** Why watched files were refused. */
  refusals: string[];
}

export async function observeFiles(store: Store, source: string, signal: AbortSignal): Promise<Observed> {
  return observeManifest((await readManifest(store, source, signal)) ?? emptyManifest());
}

export function observeManifest(manifest: Manifest): { stamp: string; value: ObservedFiles } {
  const { files, headers, passed } = manifest;
  const refusals = passed.flatMap(({ name, refusal }) =>
    refusal ? [`${name} was refused. ${refusal}`] : [],
  );
  const parts = new Map(
    manifest.parts.map((part) => [part.id, { ...part, header: headers[part.header] ?? [] }]),
  );
  // A replacement may have earlier rows standing in for it, so it matters even when it is a copy of another file.
  const replacements = files
    .filter(({ firstLoadedAt }) => firstLoadedAt !== undefined)
    .map(({ name, contents }) => [name, partsKey(contents)]);
  const stamped = JSON.stringify([
    namedParts(manifest).map(({ id, name }) => [id, name]),
    refusals,
    ...replacements,
  ]);
  const stamp = createHash('sha256').update(stamped).digest('hex').slice(0, 32);
  return { stamp, value: { files, parts, refusals } };
}
