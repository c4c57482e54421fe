import { deepStrictEqual } from 'node:assert';
import * as z from 'zod';
import { formatCount } from '../../src/wording.js';
import { Sandbox } from '../../test/support/sandbox.js';
import type { Job } from '../job.js';
import { measure, type Measure } from '../measure.js';
import { bytesUnder } from '../stored-bytes.js';
import { farehouse, type Workbench } from '../workbench.js';

/** How far back each model's three inputs are: a deep graph, but one in which eight models can be built at once. */
const STEPS = [8, 9, 13] as const;
const runSchema = z.object({ nodes: z.array(z.object({ name: z.string(), status: z.string() })) });

/** Two jobs that set a large project beside a small one. Both projects are built once, for both jobs. */
export function manyModels(few: number, many: number): Job[] {
  let built: Promise<[ModelChain, ModelChain]> | undefined;
  const projects = (bench: Workbench) =>
    (built ??= Promise.all([ModelChain.build(bench, few), ModelChain.build(bench, many)]));
  const common = { peer: `the same with ${formatCount(few)}`, rounds: 5, warmUps: 1 };
  const linear = (1.1 * many) / few;

  const unchanged: Job = {
    ...common,
    name: 'many-models-unchanged',
    title: `find nothing to do among ${formatCount(many)} models`,
    target: { slower: linear, seconds: 5, larger: linear },
    async prepare(bench) {
      const [small, large] = await projects(bench);
      return {
        peer: () => small.runUnchanged(),
        ours: () => large.runUnchanged(),
        storedBytes: { peer: await small.storedBytes(), ours: await large.storedBytes() },
        check: () => Promise.resolve('no run built anything'),
      };
    },
  };
  const leaf: Job = {
    ...common,
    name: 'many-models-leaf',
    title: `rebuild one edited leaf among ${formatCount(many)} models`,
    target: { slower: linear },
    async prepare(bench) {
      const [small, large] = await projects(bench);
      return {
        peer: () => small.runEditedLeaf(),
        ours: () => large.runEditedLeaf(),
        async check() {
          await small.checkLeaf();
          await large.checkLeaf();
          return 'each run built the leaf alone, and its row is right';
        },
      };
    },
  };
  return [unchanged, leaf];
}

/** A project of models that are all really built. Each has one row, and costs one Spark job with no shuffle. */
class ModelChain {
  private edits = 0;

  private constructor(
    private readonly sandbox: Sandbox,
    private readonly leaf: number,
  ) {}

  static async build(bench: Workbench, size: number): Promise<ModelChain> {
    const files = Array.from({ length: size }, (_, index) => [fileOf(index), sqlOf(index, 1)] as const);
    const sandbox = bench.keep(new Sandbox(Object.fromEntries(files)));
    await measure(farehouse(sandbox, 'run', '--threads', String(STEPS[0])));
    return new ModelChain(sandbox, size - 1);
  }

  runUnchanged(): Promise<Measure> {
    return this.runExpecting([]);
  }

  runEditedLeaf(): Promise<Measure> {
    this.edits++;
    this.sandbox.write({ [fileOf(this.leaf)]: sqlOf(this.leaf, 1 + this.edits) });
    return this.runExpecting([nameOf(this.leaf)]);
  }

  async checkLeaf(): Promise<void> {
    let depth = 1;
    for (let index = this.leaf; !isRoot(index); index -= STEPS[0]) depth++;
    const rows = await this.sandbox.query(`select depth from ${nameOf(this.leaf)}`);
    deepStrictEqual(rows, [{ depth: depth + this.edits }]);
  }

  /** What Farehouse keeps besides the rows: the state, the versions' records and the history. */
  async storedBytes(): Promise<number> {
    const warehouse = await this.sandbox.warehouse();
    return bytesUnder(warehouse.hdfs, warehouse.path(), 'segments');
  }

  private async runExpecting(built: string[]): Promise<Measure> {
    const result = await measure(farehouse(this.sandbox, 'run'));
    const { nodes } = runSchema.parse(JSON.parse(result.stdout));
    const changed = nodes.filter(({ status }) => status !== 'unchanged').map(({ name }) => name);
    deepStrictEqual(changed, built);
    return result;
  }
}

function nameOf(index: number): string {
  return `chain.m${index}`;
}

function fileOf(index: number): string {
  return `hql/chain/m${index}.hql`;
}

function isRoot(index: number): boolean {
  return index < STEPS[2];
}

function sqlOf(index: number, increase: number): string {
  if (isRoot(index)) return `select ${increase} as depth`;
  const [first, second, third] = STEPS.map((step) => nameOf(index - step));
  return `select depth + ${increase} as depth from ${first}
union all select depth from ${second} where depth < 0
union all select depth from ${third} where depth < 0`;
}
