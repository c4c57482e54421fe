import { connect } from '../../clients/hive/connect.js';
import { parseJdbcUrl } from '../../clients/hive/jdbc-url.js';
import type { ConnectOptions, HiveSession } from '../../clients/hive/session.js';
import { SessionVariables } from './session-variables.js';

export interface Rewritten {
  sql: string;
  warnings: string[];
}

/** A server to connect to. */
export interface Destination {
  options: ConnectOptions;
  /** Only the project's connection has this. */
  project?: {
    databases: ReadonlySet<string>;
    /** The server's name for one of the project's databases. */
    database(name: string): string;
    /** Fills in the project's variables, but for those that the session defines, and renames its databases. */
    rewrite(sql: string, session: SessionVariables): Rewritten;
  };
}

/** One of the runner's open connections. */
export class Link {
  /** The URL without its settings, which may hold a password. */
  readonly label: string;
  readonly variables: SessionVariables;

  private constructor(
    readonly destination: Destination,
    readonly session: HiveSession,
  ) {
    const { url, conf, vars } = destination.options;
    const inUrl = parseJdbcUrl(url);
    this.label = labelOf(url);
    this.variables = new SessionVariables({ ...inUrl.conf, ...inUrl.vars, ...conf, ...vars });
  }

  static async open(destination: Destination, signal: AbortSignal): Promise<Link> {
    return new Link(destination, await connect({ ...destination.options, signal }));
  }

  /** The statement as the server should get it. */
  rewrite(given: string): Rewritten {
    const { sql, warnings } = this.destination.project?.rewrite(given, this.variables) ?? {
      sql: given,
      warnings: [],
    };
    const undefinedOnes = this.variables
      .undefinedIn(sql)
      .map((name) => `\${${name}} is not defined, so the server replaces it with nothing.`);
    return { sql, warnings: [...warnings, ...undefinedOnes] };
  }
}

export function labelOf(url: string): string {
  return url.replace(/[;?#][^]*/, '').replace(/\/\/[^/]*@/, '//');
}
