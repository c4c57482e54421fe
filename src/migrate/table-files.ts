import { createHash } from 'node:crypto';
import pLimit from 'p-limit';
import { hdfsPathOf, isWithin } from './locations.js';
import type { Target } from './target.js';

/** Lists the locations of one table, and remembers their directories. */
export class TableFiles {
  readonly directories = new Set<string>();
  /** Those that themselves hold a file which is not empty. */
  readonly withRows = new Set<string>();
  private readonly limit = pLimit(8);

  constructor(
    private readonly warehouse: Pick<Target, 'hdfs' | 'profile' | 'namespace'>,
    private readonly signal: AbortSignal,
  ) {}

  /** Changes when any file below the location does. Undefined when WebHDFS cannot list it. */
  async digest(location: string | undefined): Promise<string | undefined> {
    const { hdfs, profile, namespace } = this.warehouse;
    const path = location === undefined ? undefined : hdfsPathOf(profile, location);
    if (path === undefined) return undefined;
    // A path that WebHDFS does not have may be a pattern, or on another cluster.
    const isPlain = isWithin(path, namespace.root) && !/[*?[{%]/.test(path);
    return isPlain || (await hdfs.stat(path, { signal: this.signal })) ? this.walk(path) : undefined;
  }

  /** A digest for each directory, so that memory does not grow with the number of files. */
  private async walk(dir: string): Promise<string> {
    const entries = await this.limit(() => this.warehouse.hdfs.list(dir, { signal: this.signal }));
    // Spark reads no hidden file, but does read a partition whose column begins with `_`.
    const visible = entries.filter(({ name }) => !/^(\.|_[^=]*$)/.test(name));
    this.directories.add(dir);
    if (visible.some(({ type, length }) => type === 'file' && length > 0)) this.withRows.add(dir);
    const lines = visible.map(async ({ name, type, length, modified }) =>
      type === 'file' ? `${name} ${length} ${modified}` : `${name}/ ${await this.walk(`${dir}/${name}`)}`,
    );
    return createHash('sha256')
      .update((await Promise.all(lines)).join('\n'))
      .digest('hex');
  }
}
