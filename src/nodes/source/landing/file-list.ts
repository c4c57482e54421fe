import { createHash } from 'node:crypto';
import {
  FORMAT,
  identityOf,
  partsKey,
  type Contents,
  type LandedFile,
  type Manifest,
  type Part,
  type Passed,
  type StoredPart,
} from './manifest.js';
import { fileNames } from './part-files.js';

export interface Arrival extends Pick<LandedFile, 'name' | 'stamp' | 'bytes'> {
  contents: { part: Part; member?: string }[];
  /** Whether one of its parts counts as new though the same content has landed, as it is read otherwise. */
  supersedes?: (fresh: Part, landed: Part) => boolean;
}

export interface Added {
  status: 'landed' | 'replaced' | 'unchanged';
  /** A few of the other files that already had some of its content. */
  twins: string[];
  /** Parts that were uploaded and are not needed. */
  surplus: string[];
}

const MAX_TWINS = 3;

/** A manifest while it is open for changes, indexed so that adding a file costs the same however many there are. */
export class FileList {
  readonly passed: Map<string, Passed>;
  readonly retired: Set<string>;
  judge: string | undefined;
  private readonly files = new Map<string, LandedFile>();
  private readonly parts: Map<string, StoredPart>;
  private readonly headers: string[][];
  private readonly headerPlaces: Map<string, number>;
  /** The files that have each part. */
  private readonly owners = new Map<string, Set<LandedFile>>();
  /** Only parts that some file has: text that is merely kept may be damaged, and loading it again is the cure. */
  private readonly byIdentity = new Map<string, StoredPart>();

  constructor({ files, parts, headers, retired, passed, judge }: Manifest) {
    this.parts = new Map(parts.map((part) => [part.id, part]));
    this.headers = [...headers];
    this.headerPlaces = new Map(headers.map((header, at) => [JSON.stringify(header), at]));
    this.retired = new Set(retired);
    this.passed = new Map(passed.map((entry) => [entry.name, entry]));
    this.judge = judge;
    for (const file of files) this.put(file);
  }

  toManifest(): Manifest {
    return {
      format: FORMAT,
      files: [...this.files.values()],
      parts: [...this.parts.values()],
      headers: this.headers,
      retired: [...this.retired],
      passed: [...this.passed.values()],
      judge: this.judge,
    };
  }

  get(name: string): LandedFile | undefined {
    return this.files.get(name);
  }

  partsOf(name: string): Part[] {
    const stored = this.files.get(name)?.contents.flatMap(({ part }) => this.parts.get(part) ?? []);
    return stored?.map((part) => this.withHeader(part)) ?? [];
  }

  /** Adds a file, or puts it in the place of the one of that name. Content that is already there is shared. */
  add({ name, stamp, bytes, contents: uploaded, supersedes }: Arrival): Added {
    const members = new Map<string, string | undefined>();
    const surplus: string[] = [];
    for (const { part, member } of uploaded) {
      const id = this.addPart(part, supersedes);
      if (id !== part.id) surplus.push(part.id);
      if (!members.has(id)) members.set(id, member);
    }
    const contents = [...members].map(([part, member]) => ({ part, member }));
    const twins = this.twinsOf({ name, contents });
    const hasNew = surplus.length < uploaded.length;
    const before = this.files.get(name);
    this.passed.delete(name);

    if (before && !hasNew && partsKey(before.contents) === partsKey(contents)) {
      this.put({ ...before, stamp, bytes, contents });
      return { status: 'unchanged', twins, surplus };
    }
    const firstLoadedAt = before?.firstLoadedAt ?? before?.loadedAt;
    this.put({ ...before, name, stamp, bytes, contents, loadedAt: new Date().toISOString(), firstLoadedAt });
    if (before) return { status: 'replaced', twins, surplus };
    return { status: hasNew ? 'landed' : 'unchanged', twins, surplus };
  }

  /** Gives a URL that was stored under a shortened name its whole name. Says whether there was one. */
  completeName(name: string, formerName: string | undefined): boolean {
    const own = this.files.get(name);
    if (own) own.shortened = undefined;
    const former = own || formerName === undefined ? undefined : this.files.get(formerName);
    if (!former?.shortened) return false;
    this.delete(former);
    this.put({ ...former, name, formerName, shortened: undefined });
    return true;
  }

  /** Takes a file out, and with it the later files that were only ever copies of it. Returns them all. */
  unload(file: LandedFile): LandedFile[] {
    const key = partsKey(file.contents);
    const same = [...this.ownersOf(file.contents[0]?.part)].filter(
      (other) => partsKey(other.contents) === key,
    );
    const isCopy = (other: LandedFile): boolean => other !== file && other.firstLoadedAt === undefined;
    const removed = same[0] === file ? [file, ...same.filter(isCopy)] : [file];
    for (const each of removed) {
      this.keepOut(each, 'unloaded');
      this.delete(each);
    }
    return removed;
  }

  /** Remembers a file's content, so that a watch does not bring it back. */
  keepOut({ name, shortened, stamp, contents }: LandedFile, why: 'unloaded' | 'rolledBack'): void {
    const entry = this.passed.get(name);
    const hashes = new Set(entry?.[why]).add(this.hashOf(contents));
    this.passed.set(name, { ...entry, name, shortened, stamp, refusal: undefined, [why]: [...hashes] });
  }

  /** A few of the other files that have some of this one's content. */
  twinsOf({ name, contents }: Pick<LandedFile, 'name' | 'contents'>): string[] {
    const twins = new Set<string>();
    for (const { part } of contents) {
      for (const owner of this.ownersOf(part)) {
        if (owner.name !== name && twins.add(owner.name).size === MAX_TWINS) return [...twins];
      }
    }
    return [...twins];
  }

  hashOf(contents: Contents): string {
    return contentHash(contents.flatMap(({ part }) => this.parts.get(part) ?? []));
  }

  /** Retires the text of the parts that no file has, other than those that are `needed`. */
  retireUnused(needed: ReadonlySet<string>): void {
    const unused = [...this.parts.values()].filter(({ id }) => !this.owners.has(id) && !needed.has(id));
    for (const { id } of unused) this.parts.delete(id);
    for (const name of fileNames(unused)) this.retired.add(name);
  }

  /** Returns the id of the part that holds this content from now on. */
  private addPart(part: Part, supersedes: Arrival['supersedes']): string {
    const same = this.byIdentity.get(identityOf(part));
    if (same && !supersedes?.(part, this.withHeader(same))) return same.id;
    const stored = { ...part, header: this.placeOf(part.header) };
    this.parts.set(part.id, stored);
    for (const owner of [...this.ownersOf(same?.id)]) {
      const contents = owner.contents.map((each) =>
        each.part === same?.id ? { ...each, part: part.id } : each,
      );
      this.put({ ...owner, contents });
    }
    this.byIdentity.set(identityOf(part), stored);
    return part.id;
  }

  private put(file: LandedFile): void {
    const before = this.files.get(file.name);
    const kept = new Set(file.contents.map(({ part }) => part));
    for (const { part } of before?.contents ?? []) if (before && !kept.has(part)) this.release(part, before);
    // The same object stays, and with it the file's place among the owners of a part.
    const stored = before ? Object.assign(before, file) : file;
    this.files.set(file.name, stored);
    for (const id of kept) {
      this.owners.set(id, (this.owners.get(id) ?? new Set<LandedFile>()).add(stored));
      const part = this.parts.get(id);
      if (part) this.byIdentity.set(identityOf(part), part);
    }
  }

  private delete(file: LandedFile): void {
    this.files.delete(file.name);
    for (const { part } of file.contents) this.release(part, file);
  }

  private release(id: string, file: LandedFile): void {
    const owners = this.owners.get(id);
    owners?.delete(file);
    if (owners?.size !== 0) return;
    this.owners.delete(id);
    const part = this.parts.get(id);
    if (part && this.byIdentity.get(identityOf(part)) === part) this.byIdentity.delete(identityOf(part));
  }

  private ownersOf(id: string | undefined): Iterable<LandedFile> {
    return (id === undefined ? undefined : this.owners.get(id)) ?? [];
  }

  private withHeader(part: StoredPart): Part {
    return { ...part, header: this.headers[part.header] ?? [] };
  }

  private placeOf(header: string[]): number {
    const key = JSON.stringify(header);
    const place = this.headerPlaces.get(key) ?? this.headers.push(header) - 1;
    this.headerPlaces.set(key, place);
    return place;
  }
}

/** The same for the same tables, however they are packed and in whatever order. */
export function contentHash(parts: readonly Pick<Part, 'sha256'>[]): string {
  const hashes = [...new Set(parts.map(({ sha256 }) => sha256))].sort();
  return createHash('sha256').update(hashes.join()).digest('hex').slice(0, 32);
}
