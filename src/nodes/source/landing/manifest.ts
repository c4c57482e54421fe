import { createHash } from 'node:crypto';
import * as z from 'zod';
import type { Observed } from '../../build.js';
import { DamagedDocumentError, readDocument, type DocumentFormat } from '../../../warehouse/document.js';
import type { Lock } from '../../../warehouse/lock.js';
import type { Warehouse } from '../../../warehouse/warehouse.js';
import { textFormatShape } from '../sniff/text-format.js';

/** One table of text, as landed: UTF-8, without its header, one record to a line. */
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
  ...textFormatShape,
});

const fileSchema = z.object({
  /** A URL without its secrets, a path within the project, or an absolute path. */
  name: z.string(),
  /** Equal for as long as the file is untouched. */
  stamp: z.string().optional(),
  bytes: z.number(),
  loadedAt: z.string(),
  /** Files with the same content share a part. */
  contents: z.array(z.object({ part: z.string(), member: z.string().optional() })),
});

/** Format 1 is the same, without packs and stripes. */
const FORMAT = 2;

const manifestSchema = z.object({
  format: z.literal([1, FORMAT]).transform(() => FORMAT),
  /** In the order of loading. */
  files: z.array(fileSchema),
  parts: z.array(partSchema),
  headers: z.array(z.array(z.string())),
  /** Files of the landing directory that hold parts which are gone. A build may still be reading them. */
  retired: z.array(z.string()),
  /** Files that a watch passes over until they change: refused ones, with the reason, and unloaded ones. */
  passed: z.array(
    z.object({ name: z.string(), stamp: z.string().optional(), refusal: z.string().optional() }),
  ),
  /** A hash of the source that made those refusals. */
  judge: z.string().optional(),
});

export type Manifest = z.infer<typeof manifestSchema>;
export type LandedFile = z.infer<typeof fileSchema>;
export type { Evidence } from '../sniff/text-format.js';
export type Part = Omit<z.infer<typeof partSchema>, 'header'> & { header: string[] };
/** A part, under the name of the first file that has it. */
export type NamedPart = Part & { name: string };

export interface ObservedFiles {
  parts: NamedPart[];
  /** Why watched files were refused. */
  refusals: string[];
}

const BACKUP = 'manifest.backup.json';
const REMEDY = 'Run `farehouse repair` to restore it from its copy.';
const MANIFEST: DocumentFormat<Manifest> = {
  label: 'landing manifest',
  format: FORMAT,
  schema: manifestSchema,
  remedy: REMEDY,
};

function manifestPath(warehouse: Warehouse, source: string, name = 'manifest.json'): string {
  return warehouse.path('landing', source, name);
}

export function partsDir(warehouse: Warehouse, source: string): string {
  return warehouse.path('landing', source, 'parts');
}

export function emptyManifest(): Manifest {
  return { format: FORMAT, files: [], parts: [], headers: [], retired: [], passed: [] };
}

/** Undefined when nothing was ever loaded. A manifest is written before the first part, so parts without one mean loss. */
export async function readManifest(
  warehouse: Warehouse,
  source: string,
  signal?: AbortSignal,
): Promise<Manifest | undefined> {
  const path = manifestPath(warehouse, source);
  const read = (): Promise<Manifest | undefined> => readDocument(warehouse.hdfs, path, MANIFEST, signal);
  const stored = await read();
  if (stored || (await warehouse.hdfs.list(partsDir(warehouse, source), { signal })).length === 0)
    return stored;
  // A first load may have begun in between.
  const begun = await read();
  if (begun) return begun;
  throw new DamagedDocumentError(`The landing manifest ${path} is missing. Nothing was changed. ${REMEDY}`);
}

export function readBackup(
  warehouse: Warehouse,
  source: string,
  signal?: AbortSignal,
): Promise<Manifest | undefined> {
  return readDocument(warehouse.hdfs, manifestPath(warehouse, source, BACKUP), MANIFEST, signal);
}

/** The commit point of loading and unloading. */
export async function writeManifest(
  warehouse: Warehouse,
  source: string,
  manifest: Manifest,
  lock: Lock,
): Promise<void> {
  await Promise.all([
    lock.commit(manifestPath(warehouse, source), manifest),
    lock.commit(manifestPath(warehouse, source, BACKUP), manifest),
  ]);
}

export function namedParts({ files, parts, headers }: Manifest): NamedPart[] {
  const names = new Map<string, string>();
  for (const { name, contents } of files) {
    for (const { part, member } of contents) {
      if (!names.has(part)) names.set(part, contents.length > 1 ? `${name}!${member}` : name);
    }
  }
  return parts.map((part) => ({
    ...part,
    header: headers[part.header] ?? [],
    name: names.get(part.id) ?? '',
  }));
}

export async function observeFiles(
  warehouse: Warehouse,
  source: string,
  signal: AbortSignal,
): Promise<Observed> {
  const manifest = (await readManifest(warehouse, source, signal)) ?? emptyManifest();
  const refusals = manifest.passed.flatMap(({ name, refusal }) =>
    refusal ? [`${name} was refused. ${refusal}`] : [],
  );
  const value: ObservedFiles = { parts: namedParts(manifest), refusals };
  const stamped = JSON.stringify([value.parts.map(({ id, name }) => [id, name]), refusals]);
  return { stamp: createHash('sha256').update(stamped).digest('hex').slice(0, 32), value };
}
