import { FarehouseError } from '../../../errors.js';
import type { BuildContext } from '../../build.js';
import { identityOf, type NamedPart, type Part } from '../landing/manifest.js';
import type { Source } from '../spec/source-spec.js';
import type { Examiner } from './accept-files.js';
import { isHeldBack } from './accounts.js';
import { convertFiles } from './convert-files.js';
import { findOverlaps, findSharedKeys } from './find-overlaps.js';
import { keepOnly, type SegmentParts } from './merge-segments.js';
import { holdBackOverlaps, remainingOverlaps } from './overlaps.js';
import type { Published } from './published.js';
import type { Account, Overlap } from './source-details.js';

export interface Landed {
  parts: ReadonlyMap<string, Part>;
  names: ReadonlyMap<string, string>;
}

/** The rows and rejects of one build: the published segments, and those that it adds as it finds parts to convert. */
export class Conversion implements Examiner {
  /** The parts that this build has converted. */
  readonly added = new Set<string>();
  rejects: SegmentParts[];
  private oldRows: SegmentParts[];
  private readonly newRows: SegmentParts[] = [];
  private readonly accounts: Map<string, Account>;

  constructor(
    private readonly source: Source,
    private readonly landed: Landed,
    private readonly published: Published,
    private readonly context: BuildContext,
  ) {
    const { accounts, rows, rejects } = published.converted;
    this.accounts = new Map(accounts.map((account) => [account.id, account]));
    this.oldRows = rows;
    this.rejects = rejects;
  }

  get rows(): SegmentParts[] {
    return [...this.oldRows, ...this.newRows];
  }

  async convert(ids: ReadonlySet<string>): Promise<void> {
    const stale = this.inOrder(ids).filter((id) => !this.isCurrent(id, ids));
    if (stale.length === 0) return;
    const parts = stale.map((id) => this.namedPart(id));
    const { accounts, rows, rejects } = await convertFiles(this.source, parts, this.context);
    const again = new Set(stale);
    this.oldRows = keepOnly(this.oldRows, (id) => !again.has(id));
    this.newRows.push(...rows);
    this.rejects = [...keepOnly(this.rejects, (id) => !again.has(id)), ...rejects];
    for (const account of accounts) {
      this.accounts.set(account.id, account);
      this.added.add(account.id);
    }
  }

  accountOf(id: string): Account {
    const account = this.accounts.get(id);
    if (!account) throw new Error(`The part ${id} has not been converted.`);
    return { ...account, file: this.landed.names.get(id) ?? account.file };
  }

  hashOf(id: string): string {
    const part = this.landed.parts.get(id);
    return part ? identityOf(part) : id;
  }

  async findDuplicates(ids: ReadonlySet<string>): Promise<Map<string, Account>> {
    if (this.source.overlap !== 'error') return new Map();
    const sound = this.inOrder(ids).filter((id) => !isHeldBack(this.accounts.get(id)));
    // Rows that are published are never the ones to be held back.
    const shown = [...this.published.accounts.values()].filter((account) => !isHeldBack(account));
    const hashes = new Set(shown.map(({ id }) => this.hashOf(id)));
    const isShown = (id: string): boolean => hashes.has(this.hashOf(id));
    const order = [...sound.filter(isShown), ...sound.filter((id) => !isShown(id))];
    const shared = await findSharedKeys({ ...this.segmentsOf(new Set(order)), order }, this.context);
    return holdBackOverlaps(
      order.map((id) => this.accountOf(id)),
      shared,
    );
  }

  /** Among the parts whose rows are in the table, where the source only warns of that. */
  async findOverlaps(ids: ReadonlySet<string>): Promise<Overlap[]> {
    if (this.source.overlap !== 'warn') return [];
    const { old, added } = this.segmentsOf(ids);
    const order = this.inOrder(ids);
    const known = remainingOverlaps(this.published.reusable, (id) => ids.has(id) && !this.added.has(id));
    if (!known) return findOverlaps({ old: [], added: [...old, ...added], order }, this.context);
    return [...known, ...(await findOverlaps({ old, added, order }, this.context))];
  }

  /** The order of loading. */
  inOrder(ids: ReadonlySet<string>): string[] {
    const { parts } = this.landed;
    return [...[...ids].filter((id) => !parts.has(id)), ...[...parts.keys()].filter((id) => ids.has(id))];
  }

  /** Whether converting a part again would change nothing, given the parts that are in use beside it. */
  private isCurrent(id: string, inUse: ReadonlySet<string>): boolean {
    if (this.added.has(id)) return true;
    const account = this.accounts.get(id);
    if (!account || account.withArchive) return false;
    // Rejects carry their file's name, and a duplicate that of the file which it repeats.
    const isRenamed = (named: Account): boolean => named.file !== this.landed.names.get(named.id);
    if (account.rejects > 0 && isRenamed(account)) return false;
    if (account.duplicates === undefined) return true;
    const repeated = this.accounts.get(account.duplicates);
    return repeated !== undefined && inUse.has(repeated.id) && !isHeldBack(repeated) && !isRenamed(repeated);
  }

  private namedPart(id: string): NamedPart {
    const part = this.landed.parts.get(id);
    const name = this.landed.names.get(id) ?? id;
    if (part) return { ...part, name };
    throw new FarehouseError(
      `${name} is held back, and an earlier release deleted the text that it had before. The published rows stay. Load a sound file in its place, or unload it.`,
    );
  }

  private segmentsOf(ids: ReadonlySet<string>): { old: SegmentParts[]; added: SegmentParts[] } {
    const stays = (id: string): boolean => ids.has(id);
    return { old: keepOnly(this.oldRows, stays), added: keepOnly(this.newRows, stays) };
  }
}
