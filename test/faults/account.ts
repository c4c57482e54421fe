// What must be published, worked out with nothing but arrays and maps.

export interface Content {
  /** No two contents have the same. */
  id: number;
  /** Undefined for a file whose rows all fail their types. */
  amounts: number[] | undefined;
}

interface Loaded {
  content: Content;
  /** The same from the load of a name until it is unloaded. */
  lineage: number;
}

interface SourceVersion {
  files: Map<string, Loaded & { accepted: number[] }>;
  rows: number[];
}

const keyOf = (files: Map<string, Loaded>) =>
  [...files]
    .map(([name, { content }]) => `${name}=${content.id}`)
    .sort()
    .join();
const sorted = (rows: number[]) => rows.toSorted((a, b) => a - b);

export class SourceAccount {
  files = new Map<string, Loaded>();
  /** The published one, then those that a rollback goes through. */
  versions: SourceVersion[] = [];
  needsRows = false;
  private hadRows = false;
  private isRolledBack = false;
  private lineages = 0;
  private readonly met = new Set<number>();

  get rows(): number[] | undefined {
    return this.versions[0]?.rows;
  }

  load(name: string, content: Content): void {
    this.files.set(name, { content, lineage: this.files.get(name)?.lineage ?? this.lineages++ });
  }

  /** What a run must do: fail the audit, and exit 1 or 0. Undefined where either is right. */
  run(wasBuilt: boolean): { fails: boolean; ok: boolean | undefined; mustBuild: boolean } {
    const [published] = this.versions;
    const next = this.build();
    const hasChanged = !published || keyOf(published.files) !== keyOf(this.files);
    const isAudited = hasChanged || wasBuilt || !this.isRolledBack;
    if (isAudited && this.needsRows && this.hadRows && next.rows.length === 0)
      return { fails: true, ok: false, mustBuild: false };

    const spoiled = [...this.files.values()]
      .filter(({ content }) => !content.amounts)
      .map(({ content }) => content.id);
    const meetsSpoiled = spoiled.some((id) => !this.met.has(id));
    for (const id of spoiled) this.met.add(id);
    if (wasBuilt) {
      this.versions.unshift(next);
      this.hadRows ||= next.rows.length > 0;
      this.isRolledBack = false;
    }
    const ok = spoiled.length === 0 ? true : undefined;
    return { fails: false, ok: meetsSpoiled ? false : ok, mustBuild: hasChanged };
  }

  /** What was loaded or unloaded since the published version was built stays so. */
  rollBack(): void {
    const undone = this.versions.shift()!;
    const [target] = this.versions;
    for (const name of new Set([...undone.files.keys(), ...target.files.keys()])) {
      if (this.files.get(name)?.content !== undone.files.get(name)?.content) continue;
      if (target.files.has(name)) this.files.set(name, target.files.get(name)!);
      else this.files.delete(name);
    }
    this.isRolledBack = true;
  }

  /** A spoiled file counts as the last content of its name that was accepted. */
  private build(): SourceVersion {
    const files = new Map();
    for (const [name, loaded] of this.files) {
      const before = this.versions[0]?.files.get(name);
      const standIn = before?.lineage === loaded.lineage ? before.accepted : [];
      files.set(name, { ...loaded, accepted: loaded.content.amounts ?? standIn });
    }
    return { files, rows: sorted([...files.values()].flatMap(({ accepted }) => accepted)) };
  }
}

/** What a model is built from. */
export interface Basis {
  definition: number;
  /** Counts the changes of its input's version. */
  input: number;
  /** The rows that its SQL gives now. */
  rows: number[];
}

export class ModelAccount {
  versions: Basis[] = [];
  /** What a rollback undid. The model stays as it is until that changes. */
  private undone: Basis | undefined;

  get rows(): number[] | undefined {
    return this.versions[0]?.rows;
  }

  run(now: Basis, wasBuilt: boolean): { mustBuild: boolean; mayBuild: boolean } {
    const settled = [this.versions[0], this.undone].filter((basis) => basis?.definition === now.definition);
    const mustBuild = !settled.some((basis) => String(basis!.rows) === String(now.rows));
    const mayBuild = !settled.some((basis) => basis!.input === now.input);
    if (wasBuilt) this.versions.unshift(now);
    if (wasBuilt || (this.versions[0]?.input === now.input && this.versions[0].definition === now.definition))
      this.undone = undefined;
    return { mustBuild, mayBuild };
  }

  rollBack(): void {
    const undone = this.versions.shift();
    this.undone ??= undone;
  }
}
