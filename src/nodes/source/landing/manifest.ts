import * as z from 'zod';
import { DamagedDocumentError, readDocument, type DocumentFormat } from '../../../warehouse/document.js';
import type { Lock } from '../../../warehouse/lock.js';
import type { Store } from '../../../warehouse/warehouse.js';
import { binarySchema } from '../binary/file-type.js';
import { isUrl, publicUrl } from '../read/public-url.js';
import { textFormatShape } from '../sniff/text-format.js';

/** One table, as landed: a binary file as it came, or else UTF-8 without its header, one record to a line. */
const partSchema = z.object({
  /** The name of its file in the landing directory, unless it has `pack` or `stripes`. */
  id: z.string().regex(/^[0-9a-f]+$/),
  /** The file that it shares with other small parts. */
  pack: z.object({ name: z.string().regex(/^[0-9a-f]+\.pack$/), bytes: z.number() }).optional(),
  /** The sizes of the files that its lines were dealt out to. */
  stripes: z.array(z.number()).optional(),
  /** SHA-256 of the bytes as they came, unpacked. */
  sha256: z.string(),
  bytes: z.number(),
  /** Landed lines. */
  lines: z.number(),
  /** The header, titles and blank lines, which were not landed. */
  skipped: z.number(),
  /** An index into the manifest's `headers`. */
  header: z.int(),
  binary: binarySchema.optional(),
  /** What the path of its files has for each `from_path` rule. */
  pathValues: z.record(z.string(), z.string()).optional(),
  ...textFormatShape,
});

/** A file's one table, or those of an archive. Files with the same content share a part. */
export const contentsSchema = z.array(z.object({ part: z.string(), member: z.string().optional() }));

export const fileSchema = z.object({
  /** A URL without its secrets, a path within the project, or an absolute path. */
  name: z.string(),
  /** The name is a URL from before format 3, which may lack selectors such as `st=TX`. */
  shortened: z.boolean().optional(),
  /** That name, once a load has given the whole URL. Versions may still know the file by it. */
  formerName: z.string().optional(),
  /** Equal for as long as the file is untouched. */
  stamp: z.string().optional(),
  bytes: z.number(),
  loadedAt: z.string(),
  /** Set once it has been replaced. It tells a replacement from a file that was unloaded and loaded again. */
  firstLoadedAt: z.string().optional(),
  contents: contentsSchema,
});

const passedSchema = z.object({
  name: z.string(),
  shortened: z.boolean().optional(),
  stamp: z.string().optional(),
  /** Why a watch refused it. */
  refusal: z.string().optional(),
  /** Hashes of the contents that were unloaded or rolled back under this name. */
  unloaded: z.array(z.string()).optional(),
  rolledBack: z.array(z.string()).optional(),
});

/** Format 2 lists only the parts that its files have. Format 1 also lacks packs and stripes. */
export const FORMAT = 3;

const manifestSchema = z.object({
  format: z.literal([1, 2, FORMAT]),
  /** In the order of loading. */
  files: z.array(fileSchema),
  /** Those that the files have, and earlier ones until a run finds that no kept version needs them. */
  parts: z.array(partSchema),
  headers: z.array(z.array(z.string())),
  /** Files of the landing directory that hold parts which are gone, and are about to be deleted. */
  retired: z.array(z.string()),
  /** Files that a watch passes over until they change: refused, unloaded and rolled-back ones. */
  passed: z.array(passedSchema),
  /** A hash of the source that made those refusals. */
  judge: z.string().optional(),
});

export type Manifest = z.infer<typeof manifestSchema>;
export type LandedFile = z.infer<typeof fileSchema>;
export type { Evidence } from '../sniff/text-format.js';
export type Contents = LandedFile['contents'];
export type Passed = z.infer<typeof passedSchema>;
export type StoredPart = z.infer<typeof partSchema>;
export type Part = Omit<StoredPart, 'header'> & { header: string[] };
/** A part, under the name of the first file that has it. */
export type NamedPart = Part & { name: string };

const BACKUP = 'manifest.backup.json';
const REMEDY = 'Run `farehouse repair` to restore it from its copy.';
const MANIFEST: DocumentFormat<Manifest> = {
  label: 'landing manifest',
  format: FORMAT,
  schema: manifestSchema.transform(withPublicNames),
  remedy: REMEDY,
};

function manifestPath(store: Store, source: string, name = 'manifest.json'): string {
  return store.path('landing', source, name);
}

export function partsDir(store: Store, source: string): string {
  return store.path('landing', source, 'parts');
}

export function emptyManifest(): Manifest {
  return { format: FORMAT, files: [], parts: [], headers: [], retired: [], passed: [] };
}

/** Undefined when nothing was ever loaded. A manifest is written before the first part, so parts without one mean loss. */
export async function readManifest(
  store: Store,
  source: string,
  signal?: AbortSignal,
): Promise<Manifest | undefined> {
  const path = manifestPath(store, source);
  const read = (): Promise<Manifest | undefined> => readDocument(store.hdfs, path, MANIFEST, signal);
  const stored = await read();
  if (stored || (await store.hdfs.list(partsDir(store, source), { signal })).length === 0) return stored;
  // A first load may have begun in between.
  const begun = await read();
  if (begun) return begun;
  throw new DamagedDocumentError(`The landing manifest ${path} is missing. Nothing was changed. ${REMEDY}`);
}

export function readBackup(
  store: Store,
  source: string,
  signal?: AbortSignal,
): Promise<Manifest | undefined> {
  return readDocument(store.hdfs, manifestPath(store, source, BACKUP), MANIFEST, signal);
}

/** The commit point of loading and unloading. */
export async function writeManifest(
  store: Store,
  source: string,
  manifest: Manifest,
  lock: Lock,
): Promise<void> {
  const document = { ...manifest, format: FORMAT };
  await Promise.all([
    lock.commit(manifestPath(store, source), document),
    lock.commit(manifestPath(store, source, BACKUP), document),
  ]);
}

/** The parts that the files have now. */
export function namedParts({ files, parts, headers }: Manifest): NamedPart[] {
  const names = partNames(files);
  return parts.flatMap((part) => {
    const name = names.get(part.id);
    return name === undefined ? [] : [{ ...part, header: headers[part.header] ?? [], name }];
  });
}

/** By id. A part goes by the name of the first file that has it. */
export function partNames(files: readonly Pick<LandedFile, 'name' | 'contents'>[]): Map<string, string> {
  const names = new Map<string, string>();
  for (const { name, contents } of files) {
    for (const { part, member } of contents) {
      if (!names.has(part)) names.set(part, contents.length > 1 ? `${name}!${member}` : name);
    }
  }
  return names;
}

/** Equal for two parts that count once. */
export function identityOf({ sha256, pathValues }: Pick<Part, 'sha256' | 'pathValues'>): string {
  return pathValues ? `${sha256} ${JSON.stringify(Object.entries(pathValues).sort())}` : sha256;
}

/** Equal for two files that have the same parts. */
export function partsKey(contents: Contents): string {
  return contents
    .map(({ part }) => part)
    .sort()
    .join();
}

/** Earlier formats kept some secrets in the names of URLs. */
function withPublicNames(manifest: Manifest): Manifest {
  if (manifest.format === FORMAT) return manifest;
  const renamed = <T extends { name: string }>(entry: T): T =>
    isUrl(entry.name) ? { ...entry, name: publicUrl(entry.name), shortened: true } : entry;
  const files = manifest.files.map(renamed);
  // A URL that was signed with two keys became two files. The later one is the one that a load replaces.
  const last = new Map(files.map((file) => [file.name, file]));
  return {
    ...manifest,
    files: files.map((file, at) =>
      last.get(file.name) === file ? file : { ...file, name: `${file.name}#${at + 1}` },
    ),
    passed: manifest.passed.map(renamed),
  };
}
