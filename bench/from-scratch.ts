import type { Sandbox } from '../test/support/sandbox.js';
import { measure, type Measure } from './measure.js';
import { farehouse, type Workbench } from './workbench.js';

/** Loads files into an empty flight warehouse and runs it. The last warehouse is kept for checking. */
export class FromScratch {
  private last: Sandbox | undefined;
  private readonly selectors: string[];

  constructor(
    private readonly bench: Workbench,
    private readonly source: string,
    private readonly files: readonly string[],
    ...selectors: string[]
  ) {
    this.selectors = selectors;
  }

  get sandbox(): Sandbox {
    if (!this.last) throw new Error('Nothing has been built yet.');
    return this.last;
  }

  async build(): Promise<Measure> {
    const sandbox = (this.last = await this.bench.flights(this.last));
    return measure(
      farehouse(sandbox, 'load', this.source, ...this.files),
      farehouse(sandbox, 'run', ...this.selectors),
    );
  }
}
