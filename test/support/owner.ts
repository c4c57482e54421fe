import type { Hdfs } from '../../src/clients/hdfs/hdfs.js';
import type { RunOptions } from '../../src/run/result.js';
import { runProject } from '../../src/run/run-project.js';
import type { Sandbox } from './sandbox.js';

/** Plays someone else, who has a folder of their own in HDFS. */
export class Owner {
  readonly root: string;

  constructor(private readonly box: Sandbox) {
    this.root = `/tmp/owner-${box.namespace}`;
  }

  async hdfs(): Promise<Hdfs> {
    return (await this.box.warehouse()).hdfs;
  }

  async write(files: Record<string, string | Uint8Array>): Promise<void> {
    const hdfs = await this.hdfs();
    const entries = Object.entries(files);
    await Promise.all(
      entries.map(([name, data]) => hdfs.write(`${this.root}/${name}`, data, { overwrite: true })),
    );
  }

  async remove(name = ''): Promise<void> {
    await (await this.hdfs()).remove(`${this.root}/${name}`);
  }

  /** Every file and folder below a path, with its length and time. */
  async snapshot(dir = this.root): Promise<string[]> {
    const entries = await (await this.hdfs()).list(dir);
    const lines = entries.map(async ({ name, type, length, modified }) => [
      `${dir}/${name} ${length} ${modified}`,
      ...(type === 'directory' ? await this.snapshot(`${dir}/${name}`) : []),
    ]);
    return (await Promise.all(lines)).flat();
  }
}

/** Runs in this process, and gives each node's result by its name without the database. */
export async function runNodes(box: Sandbox, options: RunOptions = {}): Promise<Record<string, any>> {
  const { nodes } = await box.using((warehouse) => runProject(warehouse, options));
  return Object.fromEntries(nodes.map((node) => [node.name.replace(/^\w+\./, ''), node]));
}

/** Rows as text, from a new session: an older one remembers the files that it has seen. */
export async function freshRows(box: Sandbox, sql: string): Promise<string[]> {
  (await box.warehouse()).renewSessions();
  return (await box.query(sql)).map((row) => Object.values(row).map(String).join(' '));
}
