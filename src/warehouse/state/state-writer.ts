import type { Lock } from '../lock.js';
import type { Store } from '../warehouse.js';
import { emptyState, type NodeState, type State } from './state.js';
import { readStoredState, type StoredState } from './read-state.js';
import { RecordLog } from './record-log.js';
import { encodeNode } from './records.js';

const UNBUILT: NodeState = { earlier: [] };

/** The state while the lock is held. Changes made at about the same time share one write. */
export class StateWriter {
  readonly state: State;
  private readonly log: RecordLog;
  private readonly changedNodes = new Set<string>();
  private isIndexChanged: boolean;
  private hasSaved = false;
  private writing: Promise<void> = Promise.resolve();

  /** A state that has no `layout` yet is written whole by the first save. */
  constructor(store: Store, lock: Lock, { state, layout }: StoredState) {
    this.state = state;
    this.log = new RecordLog(store, lock, layout);
    this.isIndexChanged = !layout;
    if (!layout) for (const name of Object.keys(state.nodes)) this.changedNodes.add(name);
  }

  static async open(store: Store, lock: Lock): Promise<StateWriter> {
    const stored = await readStoredState(store, lock.signal);
    const writer = new StateWriter(store, lock, stored ?? { state: emptyState() });
    if (!stored) await writer.save();
    return writer;
  }

  node(name: string): NodeState {
    return this.state.nodes[name] ?? UNBUILT;
  }

  update(name: string, changes: Partial<NodeState>): void {
    this.state.nodes[name] = { ...this.node(name), ...changes };
    this.changedNodes.add(name);
  }

  remove(name: string): void {
    delete this.state.nodes[name];
    this.changedNodes.add(name);
  }

  preserve(names: string[]): void {
    this.state.preserved = names;
    this.isIndexChanged = true;
  }

  /**
   * Resolves once every change made so far is in HDFS. After one failed write all later ones fail too: its outcome
   * is unknown, and only a fresh read can settle it.
   */
  save(): Promise<void> {
    return (this.writing = this.writing.then(async () => {
      if (!this.takeChanges()) return;
      await this.log.commit(this.state.preserved);
      this.hasSaved = true;
    }));
  }

  /** Saves, and refreshes the copy that `repair` falls back on. */
  async close(): Promise<void> {
    await this.save();
    if (this.hasSaved) await this.log.backUp(this.state.preserved);
  }

  private takeChanges(): boolean {
    let hasChanged = this.isIndexChanged;
    for (const name of this.changedNodes) {
      const node = this.state.nodes[name];
      if (this.log.replace(name, node ? encodeNode(name, node) : new Map([[name, null]]))) hasChanged = true;
    }
    this.changedNodes.clear();
    this.isIndexChanged = false;
    return hasChanged;
  }
}
