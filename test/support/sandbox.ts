import { randomBytes } from 'node:crypto';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { records } from '../../src/clients/hive/session.js';
import { openWarehouse } from '../../src/library/open-warehouse.js';
import type { Node } from '../../src/nodes/node.js';
import { packageFile } from '../../src/package-file.js';
import type { ProjectWarehouse } from '../../src/project-warehouse.js';
import { openProject } from '../../src/run/open-project.js';
import { dropNamespace } from '../../src/run/drop-namespace.js';
import { renameDatabases } from '../../src/sql/rename-databases.js';
import { startFarehouse, type Finished, type Running, type SpawnOptions } from './cli.js';

/** A project in a temporary folder, with a namespace of its own on the tests' lab. */
export class Sandbox {
  readonly dir = mkdtempSync(join(tmpdir(), 'farehouse-test-'));
  readonly namespace = `t${randomBytes(4).toString('hex')}`;
  private opened: Promise<ProjectWarehouse<Node>> | undefined;

  /** `files` maps paths in the project to their contents. */
  constructor(files: Record<string, string | Uint8Array> = {}) {
    this.write({ 'farehouse.yaml': 'name: test\n', ...files });
  }

  /** A copy of the flight warehouse. */
  static flights(): Sandbox {
    const sandbox = new Sandbox();
    for (const name of ['farehouse.yaml', 'hql', 'migrations']) {
      cpSync(packageFile(name), sandbox.path(name), { recursive: true });
    }
    return sandbox;
  }

  path(name: string): string {
    return join(this.dir, name);
  }

  write(files: Record<string, string | Uint8Array>): void {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), content);
    }
  }

  remove(name: string): void {
    rmSync(this.path(name), { recursive: true });
  }

  start(args: string[], options?: SpawnOptions): Running {
    return startFarehouse(['--namespace', this.namespace, ...args], { cwd: this.dir, ...options });
  }

  cli(...args: string[]): Promise<Finished> {
    return this.start(args).done;
  }

  /** Runs a command that must succeed, and returns what it prints with `--json`. */
  async json(...args: string[]) {
    const { code, stdout, stderr } = await this.cli('--json', ...args);
    expect(code, `farehouse ${args.join(' ')}\n${stderr}\n${stdout}`).to.equal(0);
    return JSON.parse(stdout);
  }

  /** A successful `run`, as each node's status by its name. */
  async run(...args: string[]): Promise<Record<string, string>> {
    const { nodes } = await this.json('run', ...args);
    return Object.fromEntries(
      nodes.map((node: { name: string; status: string }) => [node.name, node.status]),
    );
  }

  /** The project as it was when this was first called. */
  warehouse(): Promise<ProjectWarehouse<Node>> {
    return (this.opened ??= openWarehouse(openProject({ dir: this.dir }), { namespace: this.namespace }));
  }

  /** Works on the project as it is now, in this process. */
  async using<T>(work: (warehouse: ProjectWarehouse<Node>) => Promise<T>): Promise<T> {
    const warehouse = await openWarehouse(openProject({ dir: this.dir }), { namespace: this.namespace });
    return work(warehouse).finally(() => warehouse.close());
  }

  /** Rows as objects. Name tables as the project does, without the namespace. */
  async query(sql: string) {
    const warehouse = await this.warehouse();
    return records(await warehouse.sql().query(renameDatabases(sql, warehouse.namespace)));
  }

  async destroy(): Promise<void> {
    const warehouse = await this.warehouse();
    try {
      await dropNamespace(warehouse, new AbortController().signal);
    } finally {
      await warehouse.close();
      rmSync(this.dir, { recursive: true, force: true });
    }
  }
}
