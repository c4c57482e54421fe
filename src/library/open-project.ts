import { forgetRefusals } from '../clients/auth/password-guard.js';
import type { JsValue } from '../sql/js-value.js';
import {
  loadFiles,
  type LoadOptions as EngineLoadOptions,
  type LoadResult,
} from '../nodes/source/landing/load-files.js';
import type { Row } from '../sql/js-value.js';
import { openWarehouse } from './open-warehouse.js';
import type { Vars } from '../project/variables.js';
import { openProject as readProject } from '../run/open-project.js';
import type { RunOptions as EngineRunOptions, RunResult } from '../run/result.js';
import { runProject } from '../run/run-project.js';
import { bind } from '../sql/bind.js';
import { createKnex, type SparkKnex } from '../sql/knex/create-knex.js';
import { valueLiteral } from '../sql/value-literal.js';
import { createExecutor } from './executor.js';
import { Lifetime } from './lifetime.js';

export interface CallOptions {
  /** Aborting cancels the work on the server, and the call rejects with the signal's reason. */
  signal?: AbortSignal;
}

export interface OpenOptions extends CallOptions {
  /** The folder with farehouse.yaml. By default the working directory, or the nearest above it. */
  dir?: string;
  /** A profile of farehouse.yaml. By default `FAREHOUSE_PROFILE`, and without that the lab. */
  profile?: string;
  /** A separate copy of the warehouse on the same cluster. Queries still use the project's own names. */
  namespace?: string;
  /** Values over the project's `vars`. */
  vars?: Vars;
  /** Told what the lab is doing while it installs or starts. */
  onProgress?: (line: string) => void;
}

export type LoadOptions = Pick<EngineLoadOptions, 'signal' | 'onProgress' | 'dates' | 'decimal' | 'encoding'>;
export type RunOptions = Omit<EngineRunOptions, 'command'>;

/** An open project. Close it, or its connections keep the process alive. */
export interface Farehouse {
  readonly knex: SparkKnex;
  /** Lands files, folders, globs or URLs for a source. Their rows are published by the next run. */
  load(source: string, paths: string | readonly string[], options?: LoadOptions): Promise<LoadResult>;
  /** Applies pending migrations and builds what is stale. A failed node makes the result not `ok`. */
  run(options?: RunOptions): Promise<RunResult>;
  /** Runs one statement, with a value for each `?`, and returns all of its rows. */
  query<Result = Row>(sql: string, values?: readonly JsValue[], options?: CallOptions): Promise<Result[]>;
  /** Cancels whatever is still running, and closes the connections. */
  close(): Promise<void>;
}

/** Reads and validates a project. With no profile it starts the lab, if that is down. */
export async function openProject(options: OpenOptions = {}): Promise<Farehouse> {
  forgetRefusals();
  const warehouse = await openWarehouse(readProject({ dir: options.dir, vars: options.vars }), options);
  const lifetime = new Lifetime();
  lifetime.onClose(() => warehouse.close());
  const executor = createExecutor(warehouse, lifetime);
  return {
    knex: createKnex(executor),
    load: (source, paths, load = {}) =>
      lifetime.run(load.signal, (signal) =>
        loadFiles(warehouse, source, [paths].flat(), { ...load, signal }),
      ),
    run: (run = {}) =>
      lifetime.run(run.signal, (signal) =>
        runProject(warehouse, { ...run, signal, command: 'run (library)' }),
      ),
    async query<Result>(sql: string, values: readonly JsValue[] = [], { signal }: CallOptions = {}) {
      const batches: Row[][] = [];
      const statement = bind(
        sql,
        values.map((value) => valueLiteral(value)),
      );
      await executor.run(statement, signal, (batch) => batches.push(batch));
      return batches.flat() as Result[];
    },
    close: () => lifetime.close(),
  };
}
