import { FarehouseError } from '../errors.js';

/** The calls in flight on an open project. Closing cancels them, waits for them, and then lets go of the rest. */
export class Lifetime {
  private readonly calls = new Map<AbortController, Promise<unknown>>();
  private readonly releases: (() => Promise<void>)[] = [];
  private closing: Promise<void> | undefined;

  onClose(release: () => Promise<void>): void {
    this.releases.push(release);
  }

  /** `work` gets a signal that follows the caller's, and that closing aborts too. */
  async run<T>(given: AbortSignal | undefined, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    if (this.closing) throw closed();
    given?.throwIfAborted();
    const call = new AbortController();
    const forward = (): void => call.abort(given?.reason);
    given?.addEventListener('abort', forward);
    const result = work(call.signal);
    this.calls.set(call, result);
    try {
      return await result;
    } catch (error) {
      call.signal.throwIfAborted();
      throw error;
    } finally {
      this.calls.delete(call);
      given?.removeEventListener('abort', forward);
    }
  }

  close(): Promise<void> {
    return (this.closing ??= this.end());
  }

  private async end(): Promise<void> {
    for (const call of this.calls.keys()) call.abort(closed());
    await Promise.allSettled(this.calls.values());
    await Promise.all(this.releases.map((release) => release()));
  }
}

function closed(): FarehouseError {
  return new FarehouseError('The project is closed.');
}
