import pLimit from 'p-limit';
import type { FileStatus, Hdfs } from '../../clients/hdfs/hdfs.js';
import { hash } from '../../hash.js';
import type { FolderPattern } from './folder-pattern.js';

/** What lies in a folder and below it. */
export interface Listing {
  path: string;
  /** The files that Spark reads, by their paths from the folder. */
  files: string[];
  /** The same for as long as those files are. */
  digest: string;
  isReady: boolean;
}

/** Lists someone else's folders, a few at a time. */
export class FolderLister {
  private readonly limit = pLimit(8);

  constructor(
    private readonly hdfs: Hdfs,
    private readonly signal: AbortSignal,
  ) {}

  /** Without a `ready` file to look for, a folder is always ready. */
  async list(path: string, ready?: string): Promise<Listing> {
    const entries = await this.entries(path);
    const files = await this.filesAmong(path, entries);
    return {
      path,
      files: files.map(({ name }) => name),
      digest: hash(files.map(({ name, length, modified }) => [name, length, modified])),
      isReady: ready === undefined || entries.some(({ name }) => name === ready),
    };
  }

  /** The folders that name a period, and those passed over on the way to them, by their paths from `location`. */
  async findPeriods(
    location: string,
    pattern: FolderPattern,
  ): Promise<{ periods: { label: string; folder: string }[]; others: string[] }> {
    const others: string[] = [];
    let folders = [''];
    for (let level = 0; level < pattern.depth; level++) {
      const below = folders.map(async (parent) => {
        const entries = await this.visible(`${location}/${parent}`.replace(/\/$/, ''));
        const fits = ({ name, type }: FileStatus): boolean =>
          type === 'directory' && pattern.fitsAt(level, name);
        for (const entry of entries)
          if (!fits(entry) && (entry.type === 'directory' || entry.length > 0))
            others.push(parent + entry.name);
        return entries.filter(fits).map(({ name }) => `${parent}${name}/`);
      });
      folders = (await Promise.all(below)).flat();
    }
    const periods = folders.flatMap((path) => {
      const folder = path.slice(0, -1);
      const label = pattern.labelOf(folder);
      if (label === undefined) others.push(folder);
      return label === undefined ? [] : [{ label, folder }];
    });
    return { periods, others: others.sort() };
  }

  /** What Spark would see in a folder. */
  async visible(path: string): Promise<FileStatus[]> {
    return (await this.entries(path)).filter(isVisible);
  }

  private entries(path: string): Promise<FileStatus[]> {
    return this.limit(() => this.hdfs.list(path, { signal: this.signal }));
  }

  /** Spark passes over an empty file, so one that comes or goes changes nothing. */
  private async filesAmong(path: string, entries: readonly FileStatus[]): Promise<FileStatus[]> {
    const found = entries.filter(isVisible).map(async (entry) => {
      if (entry.type === 'file') return entry.length > 0 ? [entry] : [];
      const folder = `${path}/${entry.name}`;
      const below = await this.filesAmong(folder, await this.entries(folder));
      return below.map((file) => ({ ...file, name: `${entry.name}/${file.name}` }));
    });
    return (await Promise.all(found)).flat();
  }
}

/** The names that Spark leaves out. */
function isVisible({ name }: FileStatus): boolean {
  return !/^(\.|_[^=]*$)|\._COPYING_$/.test(name);
}
