import { dirname } from 'node:path/posix';
import { FarehouseError } from '../../errors.js';
import { hdfsPathOf, isWithin } from '../../migrate/locations.js';
import type { Lock } from '../../warehouse/lock.js';
import type { Warehouse } from '../../warehouse/warehouse.js';
import type { BuildContext, Built } from '../build.js';
import type { Destination, Standing } from './destination.js';
import type { Export } from './export-spec.js';
import type { Input } from './input.js';
import { inspectFolder, type Folder } from './marker.js';
import { PeriodFolders } from './period-folders.js';
import { prepareReplacement, restoreFolders, type Staged } from './replace-folder.js';
import { Staging } from './staging.js';
import { writeRows } from './write-rows.js';

/** An export to a folder in HDFS. */
export class HdfsFolder implements Destination {
  readonly path: string;
  private readonly stagings: string;

  constructor(
    private readonly spec: Export,
    private readonly declared: string,
    private readonly warehouse: Warehouse,
    private readonly signal: AbortSignal,
  ) {
    const { name, root } = warehouse.namespace;
    this.path = name === undefined ? declared : `${root}/exports${declared}`;
    this.stagings = warehouse.path('exports', spec.name);
  }

  async inspect(): Promise<Standing> {
    const { spec, declared } = this;
    const { profile } = this.warehouse;
    if (hdfsPathOf(profile, spec.target) === undefined)
      return { refusal: `${spec.target} is not on the file system of the profile ${profile.name}.` };
    const reserved = [`${profile.root}/engine`, `${profile.root}/namespaces`].find(
      (dir) => isWithin(declared, dir) || isWithin(dir, declared),
    );
    if (reserved !== undefined)
      return { refusal: `${declared} overlaps ${reserved}, which Farehouse keeps for itself.` };
    // Without the lock, one look can fall between two steps of a run that is replacing the folder.
    const first = await this.look(this.path);
    const { refusal, marker, isWhole } = first.refusal === undefined ? first : await this.look(this.path);
    return { refusal, id: isWhole ? marker?.id : undefined };
  }

  async clearLeftovers(lock: Pick<Lock, 'check'>): Promise<void> {
    const { stagings, signal } = this;
    const { hdfs } = this.warehouse;
    const leftovers = await hdfs.list(stagings, { signal });
    // Had the lock been lost before the listing, these could be the new holder's.
    if (leftovers.length > 0) await lock.check();
    for (const { name } of leftovers) await new Staging(hdfs, `${stagings}/${name}`, signal).discard();
  }

  async repair(): Promise<string | undefined> {
    const { stagings, signal } = this;
    const { hdfs } = this.warehouse;
    const restored: string[] = [];
    for (const { name } of await hdfs.list(stagings, { signal }))
      restored.push(...(await restoreFolders(hdfs, `${stagings}/${name}`)));
    return restored.length > 0 ? `Put back ${restored.join(', ')}, which a run had moved away.` : undefined;
  }

  async write(input: Input, id: string, context: BuildContext): Promise<Built['periods']> {
    const { spec, path, signal } = this;
    const { hdfs, namespace } = this.warehouse;
    const staging = new Staging(hdfs, `${this.stagings}/${id}`, signal);
    const requireOurs = (folder: string): Promise<Folder> => this.requireOurs(folder);
    try {
      const standing = await requireOurs(path);
      const periods =
        input.partitioned && new PeriodFolders(spec, input.partitioned, { staging, context, requireOurs });
      if (periods && standing.marker?.folders) return await periods.update(path, standing, id);

      const place = await staging.newPlace();
      const written = await periods?.create(place, id);
      let staged: Staged = { place };
      if (!periods) {
        const files = await writeRows(spec, { ...input, groups: new Map([[0, input.rows]]) }, context);
        staged = await staging.fill(place, files.get(0) ?? [], spec.format, {
          format: 1,
          root: namespace.root,
          id,
        });
      }
      await hdfs.mkdirs(dirname(path), { signal });
      const replace = await prepareReplacement(hdfs, staged, path, (await requireOurs(path)).marker);
      await context.lock.check();
      await replace();
      return written;
    } finally {
      // What is left is cleared by the next run.
      await staging.discard().catch(() => undefined);
    }
  }

  private look(folder: string): Promise<Folder> {
    return inspectFolder(this.warehouse.hdfs, folder, this.warehouse.namespace.root, this.signal);
  }

  private async requireOurs(folder: string): Promise<Folder> {
    const found = await this.look(folder);
    if (found.refusal !== undefined) throw new FarehouseError(this.spec.describeAt('target', found.refusal));
    return found;
  }
}
