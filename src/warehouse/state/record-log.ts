import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Lock } from '../lock.js';
import type { Store } from '../warehouse.js';
import {
  indexPath,
  jsonName,
  type RecordFile,
  type StateCopy,
  type StateIndex,
  type StoredState,
} from './read-state.js';
import { nodeOfRecord, type Records } from './records.js';

/** The index holds the newest records itself, up to this size. A small warehouse so has one file. */
const RECENT_BYTES = 24_000;

/**
 * Writes records so that a commit costs what it changes. Changed records gather in the index, and move to a file of
 * their own when they outgrow it. That file takes in the newest files of about its size, so there are only a few
 * files, and a record is written again only a few times.
 */
export class RecordLog {
  private readonly files: RecordFile[];
  private readonly recent: Records;
  /** Each node's records as they now are. */
  private readonly byNode = new Map<string, Records>();

  constructor(
    private readonly store: Store,
    private readonly lock: Lock,
    layout: StoredState['layout'],
  ) {
    this.files = layout?.files ?? [];
    this.recent = layout?.recent ?? new Map<string, unknown>();
    for (const records of [...this.files.map((file) => file.records), this.recent]) {
      for (const [key, record] of records) this.recordsOf(nodeOfRecord(key)).set(key, record);
    }
  }

  /** Puts these in the place of all the node's records. False when that changes nothing. */
  replace(node: string, records: Records): boolean {
    const before = this.recordsOf(node);
    const changed = [...records].filter(([key, record]) => !isSame(before.get(key), record));
    for (const key of before.keys()) if (!records.has(key)) this.recent.delete(key);
    for (const [key, record] of changed) this.recent.set(key, record);
    this.byNode.set(node, records);
    return changed.length > 0;
  }

  /** Replacing the index is the commit point. A file that no index lists counts for nothing. */
  async commit(preserved: string[]): Promise<void> {
    if (sizeOf(this.recent) > RECENT_BYTES) await this.writeFile(this.spill(), 'main');
    await this.lock.commit(indexPath(this.store), this.index(preserved));
  }

  /** Brings the copy up to date, and deletes the files that neither index lists. */
  async backUp(preserved: string[]): Promise<void> {
    const { hdfs } = this.store;
    const entries = this.files.length === 0 ? [] : await hdfs.list(this.store.path('state'));
    const sizes = new Map(entries.map(({ name, length }) => [name, length]));
    const uncopied = this.files.filter(
      ({ name }) => sizes.get(jsonName(name, 'backup')) !== sizes.get(jsonName(name, 'main')),
    );
    await Promise.all(uncopied.map((file) => this.writeFile(file, 'backup')));
    // The commit also shows that the lock was still held when the files were listed.
    await this.lock.commit(indexPath(this.store, 'backup'), this.index(preserved));

    const listed = new Set(
      this.files.flatMap(({ name }) => [jsonName(name, 'main'), jsonName(name, 'backup')]),
    );
    const unlisted = entries.filter(({ name }) => !listed.has(name));
    await Promise.all(unlisted.map(({ name }) => hdfs.remove(this.store.path('state', name))));
  }

  private spill(): RecordFile {
    const records = new Map(this.recent);
    let bytes = sizeOf(records);
    for (let last = this.files.at(-1); last && last.bytes <= 2 * bytes; last = this.files.at(-1)) {
      this.files.pop();
      for (const [key, record] of last.records) {
        const isLive = this.recordsOf(nodeOfRecord(key)).has(key);
        if (isLive && !records.has(key)) records.set(key, record);
      }
      bytes = sizeOf(records);
    }
    // A dropped node needs its mark only while an older file may have it.
    if (this.files.length === 0)
      for (const [key, record] of records) if (record === null) records.delete(key);

    const file = { name: randomBytes(8).toString('hex'), bytes, records };
    this.files.push(file);
    this.recent.clear();
    return file;
  }

  private async writeFile({ name, records }: RecordFile, copy: StateCopy): Promise<void> {
    const text = JSON.stringify({ format: 2, records: Object.fromEntries(records) });
    await this.store.hdfs.write(this.store.path('state', jsonName(name, copy)), text, { overwrite: true });
  }

  private index(preserved: string[]): StateIndex {
    const files = this.files.map(({ name, bytes }) => ({ name, bytes }));
    return { format: 2, preserved, files, recent: Object.fromEntries(this.recent) };
  }

  private recordsOf(node: string): Records {
    const records = this.byNode.get(node) ?? new Map<string, unknown>();
    this.byNode.set(node, records);
    return records;
  }
}

function sizeOf(records: Records): number {
  return JSON.stringify([...records]).length;
}

/** Reading a record can put its keys in another order, which is no change. */
function isSame(stored: unknown, record: unknown): boolean {
  return stored === record || (stored !== undefined && isDeepStrictEqual(asStored(stored), asStored(record)));
}

function asStored(record: unknown): unknown {
  return JSON.parse(JSON.stringify(record));
}
