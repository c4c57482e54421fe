import { Readable } from 'node:stream';
import pLimit from 'p-limit';
import type { Hdfs } from '../../../clients/hdfs/hdfs.js';
import { newPackName, tagLines } from './packs.js';
import { fileNames, stripeName, type Placed } from './part-files.js';
import { peek, type Bytes } from '../read/peek.js';
import { deal } from './stripes.js';

/** A file in HDFS costs about as much as a few megabytes, to write and again to read. */
const SMALL_BYTES = 1 << 20;
const PACK = { fewestParts: 8, bytes: 8 << 20 };
/** One upload pauses at the end of each of HDFS's blocks, and keeps only one DataNode busy. */
const STRIPES = { count: 2, fromBytes: 128 << 20 };

/** Writes the parts of one load into a landing directory. Small ones wait in memory until `settle`, or until they fill a pack. */
export class PartWriter {
  private readonly held = new Map<string, Buffer>();
  private heldBytes = 0;
  private readonly written = new Map<string, Placed>();
  private readonly flushes: Promise<unknown>[] = [];
  /** Those of which some part was taken back. */
  private readonly partlyDiscardedPacks = new Set<string>();

  constructor(
    private readonly hdfs: Hdfs,
    private readonly dir: string,
    private readonly signal: AbortSignal,
  ) {}

  /** `lines` come in blocks of whole lines. `fileBytes` is the size of the file that they are from, if that is known. */
  async write(id: string, lines: Bytes, fileBytes: number | undefined, signal: AbortSignal): Promise<void> {
    const { head, all } = await peek(lines, SMALL_BYTES);
    if (head.length < SMALL_BYTES) {
      this.held.set(id, head);
      this.heldBytes += head.length;
      // However slow HDFS is, one pack is on its way and one is being filled.
      if (this.heldBytes >= PACK.bytes) await Promise.all(this.flushes);
      if (this.heldBytes >= PACK.bytes) await this.flush();
    } else if ((fileBytes ?? 0) >= STRIPES.fromBytes) {
      await this.writeStripes(id, all, signal);
    } else {
      await this.writeAsIs(id, all, signal);
    }
  }

  /** As one file of its own. */
  async writeAsIs(id: string, bytes: Bytes, signal: AbortSignal): Promise<void> {
    this.written.set(id, { id, bytes: 0 });
    await this.hdfs.write(`${this.dir}/${id}`, bytes, { signal });
  }

  /** Takes back parts that no manifest has listed, whole or begun. */
  async discard(ids: readonly string[]): Promise<void> {
    const sent = ids.filter((id) => {
      this.heldBytes -= this.held.get(id)?.length ?? 0;
      return !this.held.delete(id);
    });
    if (sent.length === 0) return;
    await Promise.all(this.flushes);
    const parts = sent.flatMap((id) => this.written.get(id) ?? []);
    for (const { pack } of parts) if (pack) this.partlyDiscardedPacks.add(pack.name);
    await this.remove(fileNames(parts.filter(({ pack }) => !pack)));
  }

  /** Writes what is held, and tells those of `parts` that it wrote where they are. */
  async settle(parts: readonly Placed[]): Promise<void> {
    await this.flush();
    await Promise.all(this.flushes);
    for (const part of parts) {
      const { pack, stripes } = this.written.get(part.id) ?? {};
      Object.assign(part, pack && { pack }, stripes && { stripes });
    }
  }

  /** Once nothing more is written: deletes the packs whose parts were all taken back. */
  dropUnlisted(listed: ReadonlySet<string>): Promise<void> {
    return this.remove([...this.partlyDiscardedPacks].filter((name) => !listed.has(name)));
  }

  async remove(names: Iterable<string>): Promise<void> {
    await pLimit(8).map(names, (name) => this.hdfs.remove(`${this.dir}/${name}`, { signal: this.signal }));
  }

  private flush(): Promise<unknown> {
    const parts = [...this.held];
    this.held.clear();
    this.heldBytes = 0;
    const flushed =
      parts.length >= PACK.fewestParts
        ? this.writePack(parts)
        : Promise.all(parts.map(([id, text]) => this.writeWhole(id, text)));
    this.flushes.push(flushed);
    return flushed;
  }

  private async writeWhole(id: string, text: Buffer): Promise<void> {
    const bytes = await this.hdfs.write(`${this.dir}/${id}`, text, { signal: this.signal });
    this.written.set(id, { id, bytes });
  }

  private async writePack(parts: readonly [id: string, text: Buffer][]): Promise<void> {
    const name = newPackName();
    function* tagged(): Iterable<Buffer> {
      for (const [id, text] of parts) yield tagLines(id, text);
    }
    const body = Readable.from(tagged(), { highWaterMark: 1 });
    const pack = { name, bytes: await this.hdfs.write(`${this.dir}/${name}`, body, { signal: this.signal }) };
    for (const [id, text] of parts) this.written.set(id, { id, bytes: text.length, pack });
  }

  private async writeStripes(id: string, lines: Bytes, outer: AbortSignal): Promise<void> {
    const stripes = Array<number>(STRIPES.count).fill(0);
    this.written.set(id, { id, bytes: 0, stripes });
    const failed = new AbortController();
    const signal = AbortSignal.any([outer, failed.signal]);
    await Promise.all(
      deal(lines, STRIPES.count).map((stripe, at) =>
        this.hdfs.write(`${this.dir}/${stripeName(id, at)}`, stripe, { signal }).then(
          (bytes) => (stripes[at] = bytes),
          (error: unknown) => failed.abort(error),
        ),
      ),
    );
    failed.signal.throwIfAborted();
  }
}
