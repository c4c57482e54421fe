import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream, existsSync, lstatSync } from 'node:fs';
import { mkdir, readdir, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, extname, join, normalize } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import * as z from 'zod';
import { FarehouseError } from '../../errors.js';
import { hash } from '../../hash.js';
import { readDocument, unlessDamaged } from '../../warehouse/document.js';
import type { Lock } from '../../warehouse/lock.js';
import type { Warehouse } from '../../warehouse/warehouse.js';
import type { BuildContext } from '../build.js';
import { notOurs, type Destination, type Standing } from './destination.js';
import type { Export } from './export-spec.js';
import type { Input } from './input.js';
import { writeRows, type WrittenFile } from './write-rows.js';

const recordSchema = z.object({
  format: z.literal(1),
  id: z.string(),
  sha256: z.string(),
  /** While these are the same, the file is not read again. */
  size: z.number(),
  modified: z.number(),
  /** The hash of the file that it replaces, which is still there if the run died before its rename. */
  replaces: z.string().optional(),
});

/** An export to one file on this machine. The warehouse keeps its hash, to tell it from anyone else's. */
export class LocalFile implements Destination {
  readonly path: string;
  private readonly recordPath: string;
  private readonly draftPrefix: string;

  constructor(
    private readonly spec: Export,
    declared: string,
    private readonly warehouse: Warehouse,
    private readonly signal: AbortSignal,
  ) {
    const { name } = warehouse.namespace;
    const extension = extname(declared);
    this.path =
      name === undefined
        ? declared
        : join(dirname(declared), `${basename(declared, extension)}.${name}${extension}`);
    this.recordPath = warehouse.path('exports', `file-${hash(normalize(spec.target)).slice(0, 16)}.json`);
    this.draftPrefix = `.${basename(this.path)}.farehouse-`;
  }

  async inspect(): Promise<Standing & { sha256?: string }> {
    const { path, signal } = this;
    if (!existsSync(dirname(path))) return {};
    if (!(await stat(dirname(path))).isDirectory())
      return { refusal: `${dirname(path)} is a file, and no folder.` };
    const found = lstatSync(path, { throwIfNoEntry: false });
    if (!found) return {};
    const format = { label: 'record of an export', format: 1, schema: recordSchema, remedy: '' };
    const record = await unlessDamaged(readDocument(this.warehouse.hdfs, this.recordPath, format, signal));
    if (!record || !found.isFile()) return { refusal: notOurs(path) };
    const sha256 =
      found.size === record.size && found.mtimeMs === record.modified ? record.sha256 : await hashFile(path);
    if (sha256 === record.sha256) return { id: record.id, sha256 };
    if (sha256 === record.replaces) return { sha256 };
    return {
      refusal: `${path} has been changed since it was exported, so it is left alone. Move or delete it.`,
    };
  }

  async clearLeftovers(lock: Pick<Lock, 'check'>): Promise<void> {
    const dir = dirname(this.path);
    const names = await readdir(dir).catch(() => []);
    const drafts = names.filter((name) => name.startsWith(this.draftPrefix));
    // Had the lock been lost before the listing, these could be the new holder's.
    if (drafts.length > 0) await lock.check();
    for (const name of drafts) await rm(join(dir, name), { force: true });
  }

  async write(input: Input, id: string, context: BuildContext): Promise<undefined> {
    const { spec, path } = this;
    const files = await writeRows(spec, { ...input, groups: new Map([[0, input.rows]]) }, context);
    const draft = join(dirname(path), this.draftPrefix + id);
    try {
      await mkdir(dirname(path), { recursive: true });
      const sha256 = await this.download(files.get(0) ?? [], draft);
      const { size, mtimeMs: modified } = await stat(draft);
      const { refusal, sha256: replaces } = await this.inspect();
      if (refusal !== undefined) throw new FarehouseError(spec.describeAt('target', refusal));
      const record: z.infer<typeof recordSchema> = { format: 1, id, sha256, size, modified, replaces };
      await context.lock.commit(this.recordPath, record);
      await rename(draft, path);
    } catch (error) {
      await rm(draft, { force: true }).catch(() => undefined);
      const { syscall, code } = error as NodeJS.ErrnoException;
      if (syscall === undefined || error instanceof FarehouseError) throw error;
      throw new FarehouseError(spec.describeAt('target', `${path} cannot be written (${code}).`), {
        cause: error,
      });
    }
  }

  async leaveNamespace(): Promise<void> {
    if ((await this.inspect()).sha256 !== undefined) await rm(this.path);
  }

  /** Returns the hash of what it wrote. A table without rows may have no file. */
  private async download([file, another]: readonly WrittenFile[], draft: string): Promise<string> {
    const { signal } = this;
    if (another)
      throw new FarehouseError(`Spark wrote ${this.spec.table} as several files, where one was asked for.`);
    const bytes = file ? await this.warehouse.hdfs.open(file.path, { signal }) : Readable.from([]);
    await pipeline(bytes, createWriteStream(draft, { flush: true }), { signal });
    return hashFile(draft);
  }
}

async function hashFile(path: string): Promise<string> {
  const sha256 = createHash('sha256');
  await pipeline(createReadStream(path), sha256);
  return sha256.digest('hex');
}
