import { basename } from 'node:path/posix';
import pLimit from 'p-limit';
import { FarehouseError, isTransient } from '../../errors.js';
import { overlapping, type Period, type Periods, type Span } from '../../periods.js';
import type { DeclaredNode } from '../../project/node.js';
import { formatWindow, type Window } from '../../project/partitioning.js';
import { describeAt } from '../../project/source-file.js';
import type { Sql } from '../../warehouse/sql.js';
import type { PartitionSegment } from '../../warehouse/version.js';
import { foldersIn, keysOf, wholeTable } from './plan-folders.js';

/** An input's declared window, and the partitions that it has. */
export interface CheckedInput {
  table: string;
  window: Window;
  periods: Periods;
  /** In order. */
  partitions: readonly PartitionSegment[];
}

export interface WindowCheckOptions {
  node: DeclaredNode;
  periods: Periods;
  /** Its session must not cut short the lists of folders in a plan. */
  sql: Sql;
  threads: number;
  queryFor: (period: Period) => string;
}

/** A query that reads this far from its period is taken to read without limit. */
const FARTHEST = 4096;

/** Holds a model to its windows. Spark's plan for a period lists the folders that the query would read. */
export class WindowCheck {
  private readonly folders = new WeakMap<CheckedInput, Map<string, Period>>();

  constructor(private readonly options: WindowCheckOptions) {}

  /** Throws, with the `reads` that would be right, if one of these periods reads outside a window. */
  async check(periods: readonly Period[], inputs: readonly CheckedInput[]): Promise<void> {
    const bounded = inputs.filter(
      ({ window, partitions }) => window.last !== Infinity && partitions.length > 0,
    );
    if (bounded.length === 0) return;
    const plans = await pLimit(this.options.threads).map(periods, async (period) => {
      const folders = await this.foldersRead(period);
      return bounded.map((input) => this.offsetsIn(folders, period, input));
    });
    const needs = bounded.map((input, at) => ({ input, need: union(plans.map((plan) => plan[at])) }));
    if (needs.some(({ input, need }) => !fits(need, input.window))) throw await this.refusal(needs, inputs);
  }

  /**
   * An input may have too few partitions yet to show how far the query reaches. So this also tries the periods that
   * lie just far enough beyond them to read none.
   */
  async checkReach(inputs: readonly CheckedInput[]): Promise<void> {
    for (const input of inputs) {
      const { window } = input;
      const has = this.spanOf(input);
      if (!has || window.last === Infinity) continue;
      const probes = [has.first - window.last - 1, has.last - window.first + 1].filter(Number.isFinite);
      const need = union(await Promise.all(probes.map((period) => this.probe(period, input))));
      if (!fits(need, window)) throw await this.refusal([{ input, need }], inputs);
    }
  }

  private async refusal(
    needs: readonly { input: CheckedInput; need?: Window }[],
    inputs: readonly CheckedInput[],
  ): Promise<Error> {
    const { node } = this.options;
    const right = new Map(inputs.map(({ table, window }) => [table, window]));
    const wrong = needs.filter(({ input, need }) => !fits(need, input.window));
    for (const { input, need } of wrong)
      right.set(input.table, union([need, await this.measureReach(input)]) ?? input.window);
    // A model reads only its own past, however its SQL is written.
    const own = right.get(node.name);
    const readsOwnFuture = own !== undefined && own.last >= 0;

    const [table = ''] = wrong.map(({ input }) => input.table);
    const declared = formatWindow(
      inputs.find((input) => input.table === table)?.window ?? { first: 0, last: 0 },
    );
    const entries = [...right].map(([name, window]) => `${name}: ${formatWindow(window)}`);
    const cure = readsOwnFuture
      ? `A model can read only its earlier periods, so filter ${node.name} on its partition column.`
      : `Filter on its partition column, or declare:\n  reads: { ${entries.join(', ')} }`;
    const offset =
      node.reads.find((read) => read.table === table)?.offset ??
      node.partitioning?.offsetOf('reads', table) ??
      0;
    const problem = `This can read ${table} outside its window, which is ${declared}, so a change there would go unnoticed.`;
    return new FarehouseError(`${describeAt(node.file, offset, problem)}\n${cure}`);
  }

  /** Moves the period away from the input's partitions in each direction, until the query reads none of them. */
  private async measureReach(input: CheckedInput): Promise<Window | undefined> {
    const has = this.spanOf(input);
    if (!has) return undefined;
    const reads = async (period: Period): Promise<boolean> => (await this.probe(period, input)) !== undefined;
    const back = await farthest(-input.window.first, (distance) => reads(has.last + distance));
    const ahead = await farthest(input.window.last, (distance) => reads(has.first - distance));
    const atEnds = await Promise.all([has.first, has.last].map((period) => this.probe(period, input)));
    const ends = [back === undefined ? undefined : -back, ahead].filter((offset) => offset !== undefined);
    return union([...atEnds, ...ends.map((offset) => ({ first: offset, last: offset }))]);
  }

  /** A period that the model may never have can make its SQL fail, which shows nothing. */
  private async probe(period: Period, input: CheckedInput): Promise<Window | undefined> {
    const folders = await this.foldersRead(period).catch((error: unknown) => {
      if (isTransient(error) || !(error instanceof FarehouseError)) throw error;
      return [];
    });
    return this.offsetsIn(folders, period, input);
  }

  private async foldersRead(period: Period): Promise<string[]> {
    const { sql, queryFor } = this.options;
    const plan = String((await sql.query(`explain ${queryFor(period)}`)).rows[0]?.[0]);
    if (!plan.includes('== Physical Plan ==') || plan.startsWith('Error'))
      throw new FarehouseError(
        `Spark cannot plan the period ${this.options.periods.label(period)}. ${plan.slice(0, 500)}`,
      );
    return foldersIn(plan);
  }

  /** The least window that holds those of the folders that are the input's. */
  private offsetsIn(folders: readonly string[], period: Period, input: CheckedInput): Window | undefined {
    const periodOf =
      this.folders.get(input) ??
      new Map(
        input.partitions.flatMap((segment) =>
          keysOf(input.table, segment).map((key) => [key, segment.partition.period]),
        ),
      );
    this.folders.set(input, periodOf);
    const read = folders.includes(wholeTable(input.table))
      ? [...periodOf.values()]
      : folders.flatMap((folder) => periodOf.get(basename(folder)) ?? periodOf.get(folder) ?? []);
    const span = union(read.map((one) => ({ first: one, last: one })));
    if (!span) return undefined;
    // A period of a coarser input is read if the window overlaps any of it.
    const nearest = (one: Period): number => {
      const { first, last } = overlapping(this.options.periods, input.periods, { first: one, last: one });
      return (
        Math.max(
          first,
          Math.min(last, period + (Number.isFinite(input.window.last) ? input.window.last : 0)),
        ) - period
      );
    };
    return { first: nearest(span.first), last: nearest(span.last) };
  }

  /** The reader's periods that the input's partitions lie in. */
  private spanOf({ periods, partitions }: CheckedInput): Span | undefined {
    const first = partitions[0]?.partition.period;
    const last = partitions.at(-1)?.partition.period;
    return first === undefined || last === undefined
      ? undefined
      : overlapping(this.options.periods, periods, { first, last });
  }
}

/** The greatest distance beyond `declared` at which `holds` is true, if there is one. It holds for all nearer ones. */
async function farthest(
  declared: number,
  holds: (distance: number) => Promise<boolean>,
): Promise<number | undefined> {
  if (!Number.isFinite(declared) || !(await holds(declared + 1))) return undefined;
  if (await holds(declared + FARTHEST)) return Infinity;
  let low = declared + 1;
  let high = declared + 2;
  while (await holds(high)) {
    low = high;
    high = declared + 2 * (high - declared);
  }
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (await holds(middle)) low = middle;
    else high = middle;
  }
  return low;
}

function union(spans: readonly (Span | undefined)[]): Span | undefined {
  return spans.reduce(
    (all, one) =>
      all && one
        ? { first: Math.min(all.first, one.first), last: Math.max(all.last, one.last) }
        : (all ?? one),
    undefined,
  );
}

function fits(need: Window | undefined, window: Window): boolean {
  return !need || (window.first <= need.first && need.last <= window.last);
}
