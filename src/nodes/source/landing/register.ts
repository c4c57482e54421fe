import type { LandedFile, Manifest, Part } from './manifest.js';
import { fileNames, type Placed } from './part-files.js';

// Changes to a manifest in memory. Nothing here touches HDFS.

export interface Arrival extends Omit<LandedFile, 'contents' | 'loadedAt'> {
  contents: { part: Part; member?: string }[];
  /** The user said how to read it, so it counts as new if it was read otherwise before. */
  declared: boolean;
}

export interface Registered {
  status: 'landed' | 'replaced' | 'unchanged';
  /** The other files that already had some of its content. */
  twins: string[];
  /** Parts that were uploaded and are not needed. */
  surplus: string[];
}

/** Adds a file, or puts it in the place of the one of that name. Content that is already there is shared. */
export function addFile(manifest: Manifest, { declared, ...arrival }: Arrival): Registered {
  const before = manifest.files.find(({ name }) => name === arrival.name);
  const contents: LandedFile['contents'] = [];
  const surplus: string[] = [];
  for (const { part, member } of arrival.contents) {
    let kept = manifest.parts.find(({ sha256 }) => sha256 === part.sha256);
    const isReadOtherwise = (['dates', 'decimal', 'encoding'] as const).some(
      (key) => kept?.evidence[key] !== part.evidence[key],
    );
    if (kept && !(declared && isReadOtherwise)) {
      surplus.push(part.id);
    } else {
      for (const content of manifest.files.flatMap((file) => file.contents)) {
        if (content.part === kept?.id) content.part = part.id;
      }
      manifest.parts = manifest.parts.filter((other) => other !== kept);
      if (kept) retire(manifest, [kept]);
      manifest.parts.push((kept = { ...part, header: headerIndex(manifest, part.header) }));
    }
    if (!contents.some((content) => content.part === kept.id)) contents.push({ part: kept.id, member });
  }

  const shares = (file: LandedFile): boolean =>
    file.contents.some(({ part }) => contents.some((own) => own.part === part));
  const twins = manifest.files.filter((file) => file !== before && shares(file)).map(({ name }) => name);
  const file = { ...arrival, contents, loadedAt: new Date().toISOString() };
  const hasNew = surplus.length < arrival.contents.length;
  const isSame = !hasNew && before !== undefined && partsOf(before) === partsOf(file);
  if (before) Object.assign(before, isSame ? { ...file, loadedAt: before.loadedAt } : file);
  else manifest.files.push(file);
  manifest.passed = manifest.passed.filter(({ name }) => name !== file.name);
  retireUnused(manifest);
  const status = before ? (isSame ? 'unchanged' : 'replaced') : hasNew ? 'landed' : 'unchanged';
  return { status, twins, surplus };
}

/** Takes a file out, and with it the later files that were only copies of it. Returns them all. */
export function removeFile(manifest: Manifest, file: LandedFile): LandedFile[] {
  const isCopy = (other: LandedFile): boolean => partsOf(other) === partsOf(file);
  const removed = manifest.files.find(isCopy) === file ? manifest.files.filter(isCopy) : [file];
  manifest.files = manifest.files.filter((other) => !removed.includes(other));
  for (const { name, stamp } of removed) passOver(manifest, { name, stamp });
  retireUnused(manifest);
  return removed;
}

export function passOver(manifest: Manifest, entry: Manifest['passed'][number]): void {
  const at = manifest.passed.findIndex(({ name }) => name === entry.name);
  // A server that is down for a while must not make a watch forget what was unloaded.
  if (at >= 0 && !manifest.passed[at]?.refusal && entry.refusal && entry.stamp === undefined) return;
  manifest.passed[at < 0 ? manifest.passed.length : at] = entry;
}

function retireUnused(manifest: Manifest): void {
  const used = new Set(manifest.files.flatMap(({ contents }) => contents.map(({ part }) => part)));
  retire(
    manifest,
    manifest.parts.filter(({ id }) => !used.has(id)),
  );
  manifest.parts = manifest.parts.filter(({ id }) => used.has(id));
}

function retire(manifest: Manifest, parts: readonly Placed[]): void {
  for (const name of fileNames(parts)) if (!manifest.retired.includes(name)) manifest.retired.push(name);
}

function partsOf({ contents }: LandedFile): string {
  return contents
    .map(({ part }) => part)
    .sort()
    .join();
}

function headerIndex({ headers }: Manifest, header: string[]): number {
  const at = headers.findIndex(
    (other) => other.length === header.length && other.every((name, i) => name === header[i]),
  );
  return at >= 0 ? at : headers.push(header) - 1;
}
