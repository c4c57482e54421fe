import pLimit from 'p-limit';
import * as z from 'zod';
import type { Hdfs } from '../../clients/hdfs/hdfs.js';
import { readDocument, unlessDamaged } from '../../warehouse/document.js';
import { notOurs } from './destination.js';

export const MARKER = '_farehouse.json';
export const SUCCESS = '_SUCCESS';

const markerSchema = z.object({
  format: z.literal(1),
  /** The root of the warehouse that made the folder. */
  root: z.string(),
  /** That of the version whose rows the whole export holds. */
  id: z.string().optional(),
  /** The data files, with their lengths. */
  files: z.record(z.string(), z.number()),
  /** While its one file is being replaced: the old name and the new. A folder without rows may have no file. */
  renaming: z.object({ from: z.string(), to: z.string() }).partial().optional(),
  /** For a partitioned table: the folder of each period, with what it was written from and its time afterwards. */
  folders: z.record(z.string(), z.object({ stamp: z.string(), modified: z.number() })).optional(),
});

/** Lies in each folder of an export. It moves with the folder, so no crash and no loss of the state can part them. */
export type Marker = z.infer<typeof markerSchema>;

export interface Folder {
  refusal?: string;
  /** Undefined when there is no folder. */
  marker?: Marker;
  /** Nothing that its marker lists is missing or changed. */
  isWhole: boolean;
  /** By name: the stamp of each folder in it, or undefined for one that is not as it was written. */
  stamps: Map<string, string | undefined>;
}

/** Whether a folder is this warehouse's export and holds nothing else, so that replacing it can lose nothing. */
export async function inspectFolder(
  hdfs: Hdfs,
  path: string,
  root: string,
  signal: AbortSignal,
): Promise<Folder> {
  const refuse = (refusal: string): Folder => ({ refusal, isWhole: false, stamps: new Map() });
  const status = await hdfs.stat(path, { signal });
  if (!status) return { isWhole: false, stamps: new Map() };
  const format = { label: "export's marker", format: 1, schema: markerSchema, remedy: '' };
  const marker =
    status.type === 'directory'
      ? await unlessDamaged(readDocument(hdfs, `${path}/${MARKER}`, format, signal))
      : undefined;
  if (marker?.root !== root) return refuse(notOurs(path));

  const entries = await hdfs.list(path, { signal });
  const folders = marker.folders ? entries.filter(({ type }) => type === 'directory') : [];
  const files = [...Object.keys(marker.files), ...Object.values(marker.renaming ?? {})];
  const isOwn = new Set([MARKER, SUCCESS, ...files, ...folders.map(({ name }) => name)]);
  const foreign = entries.find(({ name }) => !isOwn.has(name));
  if (foreign)
    return refuse(
      `${path}/${foreign.name} is not part of the export, and would be lost with it. Move it away.`,
    );

  // Adding or deleting a file changes its folder's time, so only a folder that was touched is looked into.
  const touched = folders.filter(({ name, modified }) => marker.folders?.[name]?.modified !== modified);
  const inner = await pLimit(8).map(touched, ({ name }) =>
    inspectFolder(hdfs, `${path}/${name}`, root, signal),
  );
  const refusal = inner.find((folder) => folder.refusal !== undefined)?.refusal;
  if (refusal !== undefined) return refuse(refusal);

  const stamps = new Map(folders.map(({ name }) => [name, marker.folders?.[name]?.stamp]));
  for (const { name } of touched) stamps.set(name, undefined);
  const lengths = new Map(entries.map(({ name, length }) => [name, length]));
  const isWhole =
    lengths.has(SUCCESS) &&
    marker.renaming === undefined &&
    touched.length === 0 &&
    Object.entries(marker.files).every(([name, length]) => lengths.get(name) === length) &&
    Object.keys(marker.folders ?? {}).every((name) => stamps.has(name));
  return { marker, isWhole, stamps };
}
