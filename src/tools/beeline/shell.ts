import { FarehouseError } from '../../errors.js';
import { rowsOf } from '../../clients/hive/decode.js';
import type { Operation } from '../../clients/hive/session.js';
import type { Arguments } from './arguments.js';
import { createPrinter } from './formats/create-printer.js';
import { labelOf, Link, type Destination } from './link.js';
import type { LineSource } from './line-source.js';
import { Output } from './output.js';
import type { Settings } from './settings.js';

/** The state of one run of the program: its settings, its connections and its output. */
export class Shell {
  readonly output: Output;
  readonly links: Link[] = [];
  link: Link | undefined;
  /** The latest destination, for `!reconnect` after `!close`. */
  lastDestination: Destination | undefined;
  /** Set by `!quit`. */
  done = false;
  /** How many scripts are running inside one another. */
  depth = 0;
  /** What was typed at the prompt, oldest first. */
  history: string[] = [];

  constructor(
    readonly settings: Settings,
    readonly args: Arguments,
    /** Cancels the work in hand. The prompt gives each statement its own. */
    public signal: AbortSignal,
    /** Answers questions when the statements themselves come from the command line. */
    public input: LineSource,
    /** Runs a script, and says whether it succeeded. It is handed in, since scripts and commands run each other. */
    readonly runFile: (path: string) => Promise<boolean>,
  ) {
    this.output = new Output(settings, signal);
  }

  get prompt(): string {
    if (!this.link) return 'beeline> ';
    const label = `${this.links.indexOf(this.link)}: ${this.link.label}`.slice(0, 45);
    return `${label}${this.link.session.alive ? '' : ' (closed)'}> `;
  }

  /** The connection to run a statement on. */
  current(): Link {
    if (!this.link)
      throw new FarehouseError('No current connection. Give -u URL, use !connect, or run it in a project.');
    if (!this.link.session.alive)
      throw new FarehouseError('Connection is closed. Open it again with !reconnect.');
    return this.link;
  }

  /** Opens a connection and makes it the current one, in the place of `replaced` if that is given. */
  async connect(destination: Destination, replaced?: Link): Promise<void> {
    const { options } = destination;
    const conf = { ...options.conf, ...this.args.conf };
    const { vars } = this.args;
    this.lastDestination = destination;
    this.output.notice(`Connecting to ${labelOf(options.url)}`);
    this.link = await Link.open({ ...destination, options: { ...options, conf, vars } }, this.signal);
    this.links[replaced ? this.links.indexOf(replaced) : this.links.length] = this.link;
    await replaced?.session.close();
  }

  async disconnect(link: Link): Promise<void> {
    const index = this.links.indexOf(link);
    this.output.notice(`Closing: ${index}: ${link.label}`);
    this.links.splice(index, 1);
    if (this.link === link) this.link = this.links[Math.min(index, this.links.length - 1)];
    await link.session.close();
  }

  async disconnectAll(): Promise<void> {
    for (const link of this.links.toReversed()) await this.disconnect(link);
  }

  /** Streams a result to stdout and counts its rows. When the reader has gone, the rest stays on the server. */
  async print(operation: Operation): Promise<number> {
    let count = 0;
    try {
      const printer = createPrinter(operation.columns, this.settings);
      await this.output.result(printer.head);
      for await (const batch of operation.columnBatches()) {
        await this.output.result(printer.columns?.(batch) ?? printer.rows(rowsOf(batch)));
        count += batch.rows;
        if (this.output.closed) break;
      }
      await this.output.result(printer.end());
      return count;
    } finally {
      await operation.close();
    }
  }
}
