import type { Lock } from './lock.js';
import { BACKUP_FILE, emptyState, readStoredState, STATE_FILE, type NodeState, type State } from './state.js';
import type { Store } from './warehouse.js';

/** The state while the lock is held. Changes made at about the same time share one write. */
export class StateWriter {
  private saved: string;
  private readonly opened: string;
  private writing: Promise<void> = Promise.resolve();

  private constructor(
    private readonly store: Store,
    private readonly lock: Lock,
    readonly state: State,
  ) {
    this.saved = this.opened = JSON.stringify(state);
  }

  static async open(store: Store, lock: Lock): Promise<StateWriter> {
    const stored = await readStoredState(store, lock.signal);
    if (!stored) await lock.commit(store.path(STATE_FILE), emptyState());
    return new StateWriter(store, lock, stored ?? emptyState());
  }

  node(name: string): NodeState {
    return (this.state.nodes[name] ??= { earlier: [] });
  }

  /**
   * Resolves once every change made so far is in HDFS. After one failed write all later ones fail too: its outcome
   * is unknown, and only a fresh read can settle it.
   */
  save(): Promise<void> {
    return (this.writing = this.writing.then(async () => {
      const text = JSON.stringify(this.state);
      if (text === this.saved) return;
      await this.lock.commit(this.store.path(STATE_FILE), JSON.parse(text) as State);
      this.saved = text;
    }));
  }

  /** Saves, and refreshes the copy that `repair` falls back on. */
  async close(): Promise<void> {
    await this.save();
    if (this.saved !== this.opened) await this.lock.commit(this.store.path(BACKUP_FILE), this.state);
  }
}
