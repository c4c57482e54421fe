import { deepStrictEqual } from 'node:assert';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as z from 'zod';
import { packageFile } from '../src/package-file.js';
import { Sandbox } from '../test/support/sandbox.js';
import { measure, type Command } from './measure.js';

const labSchema = z.object({ webhdfs: z.string(), jdbc: z.string(), sparkHome: z.string() });
export type Lab = z.infer<typeof labSchema>;

export function cli(...args: string[]): Command {
  return { args: [process.execPath, packageFile('dist/src/cli/main.js'), ...args] };
}

export function farehouse(sandbox: Sandbox, ...args: string[]): Command {
  return { ...cli('--namespace', sandbox.namespace, '--json', ...args), cwd: sandbox.dir };
}

export function farehouseBeeline(lab: Lab, ...args: string[]): Command {
  return { args: [process.execPath, packageFile('dist/src/cli/beeline-main.js'), '-u', lab.jdbc, ...args] };
}

/** Throws unless both queries give the same rows. */
export async function requireSame(a: Sandbox, sqlA: string, b: Sandbox, sqlB = sqlA): Promise<void> {
  deepStrictEqual(await a.query(sqlA), await b.query(sqlB), `These differ:\n${sqlA}\n${sqlB}`);
}

/** A query for the number of rows and an order-free hash of them all. */
export function digestOf(table: string, columns = '*'): string {
  return `select count(*) as row_count, sum(cast(xxhash64(${columns}) as decimal(38, 0))) as digest from ${table}`;
}

/** What one job makes on the tests' lab and on disk. All of it goes when the job ends. */
export class Workbench {
  readonly dir = mkdtempSync(join(tmpdir(), 'farehouse-bench-'));
  private readonly sandboxes = new Set<Sandbox>();
  private readonly cleanUps: (() => Promise<unknown>)[] = [];

  private constructor(readonly lab: Lab) {}

  static async open(): Promise<Workbench> {
    const { stdout } = await measure(cli('lab', 'up'), cli('lab', 'status', '--json'));
    return new Workbench(labSchema.parse(JSON.parse(stdout)));
  }

  keep(sandbox: Sandbox): Sandbox {
    this.sandboxes.add(sandbox);
    return sandbox;
  }

  /** An empty flight warehouse with its migrations applied. It takes the place of `earlier`, which is dropped. */
  async flights(earlier?: Sandbox): Promise<Sandbox> {
    if (earlier && this.sandboxes.delete(earlier)) await earlier.destroy();
    const sandbox = this.keep(Sandbox.flights());
    await measure(farehouse(sandbox, 'migrate'));
    return sandbox;
  }

  defer(cleanUp: () => Promise<unknown>): void {
    this.cleanUps.push(cleanUp);
  }

  async close(): Promise<void> {
    for (const cleanUp of this.cleanUps) await cleanUp();
    for (const sandbox of this.sandboxes) await sandbox.destroy();
    rmSync(this.dir, { recursive: true });
  }
}
