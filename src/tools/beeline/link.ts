import { connect } from '../../clients/hive/connect.js';
import { parseJdbcUrl } from '../../clients/hive/jdbc-url.js';
import type { ConnectOptions, HiveSession } from '../../clients/hive/session.js';

/** A server to connect to. */
export interface Destination {
  options: ConnectOptions;
  /** Only the project's connection has this. */
  project?: {
    databases: ReadonlySet<string>;
    /** The server's name for one of the project's databases. */
    database(name: string): string;
    /** Fills in the project's variables, but for those that the session defines, and renames its databases. */
    rewrite(sql: string, defined: ReadonlySet<string>): string;
  };
}

const VARIABLE = /\$\{(?:hivevar:|hiveconf:)?([\w.-]+)\}/g;
const ASSIGNMENT = /^set\s+(?:hivevar:|hiveconf:)?([\w.-]+)\s*=\s*(.*)/is;
const SUBSTITUTE = 'spark.sql.variable.substitute';

/** One of the runner's open connections. */
export class Link {
  /** The URL without its settings, which may hold a password. */
  readonly label: string;
  private readonly defined: Set<string>;
  private substitutes: boolean;

  private constructor(
    readonly destination: Destination,
    readonly session: HiveSession,
  ) {
    const { url, conf, vars } = destination.options;
    const inUrl = parseJdbcUrl(url);
    const values = { ...inUrl.conf, ...inUrl.vars, ...conf, ...vars };
    this.label = labelOf(url);
    this.defined = new Set(Object.keys(values));
    this.substitutes = values[SUBSTITUTE] !== 'false';
  }

  static async open(destination: Destination, signal: AbortSignal): Promise<Link> {
    return new Link(destination, await connect({ ...destination.options, signal }));
  }

  /** The statement as the server should get it. */
  rewrite(sql: string): string {
    return this.destination.project?.rewrite(sql, this.defined) ?? sql;
  }

  /** The variables that the server will replace with nothing. Its own settings, which we cannot see, have dots. */
  undefinedVariables(sql: string): string[] {
    if (!this.substitutes) return [];
    const names = [...sql.matchAll(VARIABLE)].map(([, name = '']) => name);
    return [...new Set(names)].filter((name) => !this.defined.has(name) && !name.includes('.'));
  }

  /** Takes note of a statement that succeeded. */
  ran(sql: string): void {
    const [, name, value] = ASSIGNMENT.exec(sql) ?? [];
    if (name !== undefined) this.defined.add(name);
    if (name === SUBSTITUTE) this.substitutes = value !== 'false';
  }
}

export function labelOf(url: string): string {
  return url.replace(/[;?#][^]*/, '').replace(/\/\/[^/]*@/, '//');
}
