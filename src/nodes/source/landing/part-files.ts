// Which files of the landing directory hold a part. Most parts are one file. Small ones share a pack, and a large one
// is dealt out to stripes.
import type { Hdfs } from '../../../clients/hdfs/hdfs.js';
import type { Bytes } from '../read/peek.js';
import { wholeLines } from '../sniff/line-blocks.js';
import type { Manifest, Part } from './manifest.js';

export type Placed = Pick<Part, 'id' | 'bytes' | 'pack' | 'stripes'>;

export interface PartFile {
  name: string;
  bytes: number;
}

/** Each line of a pack begins with its part's id. */
export const ID_LENGTH = 16;

export function stripeName(id: string, at: number): string {
  return `${id}.${at}`;
}

export function filesOf({ id, bytes, pack, stripes }: Placed): PartFile[] {
  if (pack) return [pack];
  return stripes?.map((bytes, at) => ({ name: stripeName(id, at), bytes })) ?? [{ name: id, bytes }];
}

export function fileNames(parts: readonly Placed[]): Set<string> {
  return new Set(parts.flatMap(filesOf).map(({ name }) => name));
}

/** Any other file was left by a load that did not finish. */
export function listedFiles({ parts, retired }: Manifest): Set<string> {
  return new Set([...fileNames(parts), ...retired]);
}

/** The packs that also hold lines of parts that are gone. */
export function loosePacks({ parts }: Manifest): PartFile[] {
  const packs = new Map<string, { pack: PartFile; used: number }>();
  for (const { pack, bytes, lines } of parts) {
    if (pack)
      packs.set(pack.name, { pack, used: (packs.get(pack.name)?.used ?? 0) + bytes + lines * ID_LENGTH });
  }
  return [...packs.values()].filter(({ pack, used }) => used < pack.bytes).map(({ pack }) => pack);
}

/** The size of each file in a landing directory. */
export async function storedSizes(
  hdfs: Hdfs,
  dir: string,
  signal: AbortSignal,
): Promise<Map<string, number>> {
  return new Map((await hdfs.list(dir, { signal })).map(({ name, length }) => [name, length]));
}

export function isWhole(part: Placed, sizes: ReadonlyMap<string, number>): boolean {
  return filesOf(part).every(({ name, bytes }) => sizes.get(name) === bytes);
}

/** A part as it was landed: text in blocks of whole lines. */
export async function* readPart(
  hdfs: Hdfs,
  dir: string,
  part: Placed & Pick<Part, 'binary'>,
  signal: AbortSignal,
): Bytes {
  for (const { name } of filesOf(part)) {
    const bytes: Bytes = await hdfs.open(`${dir}/${name}`, { signal });
    for await (const block of part.binary ? bytes : wholeLines(bytes))
      yield part.pack ? linesOfPart(block, part.id) : block;
  }
}

function linesOfPart(block: Buffer, id: string): Buffer {
  const lines = block
    .toString()
    .split('\n')
    .filter((line) => line.startsWith(id));
  return Buffer.from(lines.map((line) => `${line.slice(ID_LENGTH)}\n`).join(''));
}
