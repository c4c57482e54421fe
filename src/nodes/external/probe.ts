import type { HiveSession } from '../../clients/hive/session.js';
import { plainMessage, StatementError } from '../../sql/statement-error.js';
import { defineColumn } from '../../warehouse/segments.js';
import type { Column } from '../../warehouse/version.js';
import type { SqlOptions, Warehouse } from '../../warehouse/warehouse.js';
import type { Listing } from './list-folder.js';
import { usingClause, type Reading } from './reading.js';

const VIEW = 'farehouse_probe';
/** Finding the file at fault takes several queries, so it stops when this many folders have failed. */
const MOST_FAILURES = 20;

/** Reads files through a temporary view, which leaves no trace in the catalog or in HDFS. */
export class Probe {
  private constructor(
    private readonly session: HiveSession,
    private readonly warehouse: Pick<Warehouse, 'uri'>,
    private readonly signal: AbortSignal | undefined,
  ) {}

  static async with<T>(
    warehouse: Warehouse,
    options: Pick<SqlOptions, 'signal' | 'spark'>,
    work: (probe: Probe) => Promise<T>,
  ): Promise<T> {
    const session = await warehouse.connect(options);
    try {
      return await work(new Probe(session, warehouse, options.signal));
    } finally {
      await session.close().catch(() => undefined);
    }
  }

  /** The columns that Spark finds in these files. */
  async columnsOf(reading: Pick<Reading, 'format' | 'options'>, paths: readonly string[]): Promise<Column[]> {
    await this.open({ ...reading, stored: [] }, paths);
    const { rows } = await this.session.query(`describe table ${VIEW}`, { signal: this.signal });
    return rows.map(([name, type]) => ({ name: String(name), type: String(type) }));
  }

  /** Runs a query on these files. `after` follows its FROM clause. */
  async select(
    list: string,
    reading: Pick<Reading, 'format' | 'options' | 'stored'>,
    paths: readonly string[],
    after = '',
  ): Promise<unknown[][]> {
    await this.open(reading, paths);
    return (await this.session.query(`select ${list} from ${VIEW} ${after}`, { signal: this.signal })).rows;
  }

  /** By the folder's path: which of its files cannot be read, and why. */
  async findUnreadable(reading: Reading, folders: readonly Listing[]): Promise<Map<string, string>> {
    const faults = new Map<string, string>();
    const search = async (some: readonly Listing[]): Promise<void> => {
      const [first, second] = some;
      const error =
        first &&
        (await this.tryReading(
          reading,
          some.map(({ path }) => path),
        ));
      if (!error) return;
      if (faults.size >= MOST_FAILURES) {
        for (const { path } of some)
          faults.set(path, `Older folders were not searched, after ${MOST_FAILURES} could not be read.`);
      } else if (second) {
        const half = Math.ceil(some.length / 2);
        await search(some.slice(half));
        await search(some.slice(0, half));
      } else {
        faults.set(first.path, await this.blameFile(reading, first, error));
      }
    };
    await search(folders.filter(({ files }) => files.length > 0));
    return faults;
  }

  private async blameFile(
    reading: Reading,
    { path, files }: Listing,
    first: StatementError,
  ): Promise<string> {
    let suspects = files.map((file) => `${path}/${file}`);
    while (suspects.length > 1) {
      const half = suspects.slice(0, Math.ceil(suspects.length / 2));
      suspects = (await this.tryReading(reading, half)) ? half : suspects.slice(half.length);
    }
    const error = files.length > 1 ? await this.tryReading(reading, suspects) : first;
    return `${error ? suspects.join() : path} cannot be read as ${reading.format}. ${explain(error ?? first)}`;
  }

  private async tryReading(reading: Reading, paths: readonly string[]): Promise<StatementError | undefined> {
    try {
      await this.select(reading.check, reading, paths);
      return reading.also && (await this.tryReading(reading.also, paths));
    } catch (error) {
      if (error instanceof StatementError && !error.transient) return error;
      throw error;
    }
  }

  private async open(
    reading: Pick<Reading, 'format' | 'options' | 'stored'>,
    paths: readonly string[],
  ): Promise<void> {
    const schema = reading.stored.length > 0 ? `(${reading.stored.map(defineColumn).join(', ')}) ` : '';
    const using = usingClause(reading, {
      path: this.warehouse.uri(patternOf(paths)),
      recursiveFileLookup: 'true',
    });
    await this.session.execute(`create or replace temporary view ${VIEW} ${schema}using ${using}`, {
      signal: this.signal,
    });
  }
}

/** One pattern for just these paths. */
function patternOf(paths: readonly string[]): string {
  const escaped = paths.map((path) => path.slice(1).replace(/[*?[\]{},\\]/g, '\\$&'));
  return escaped.length > 1 ? `/{${escaped.join(',')}}` : `/${escaped.join()}`;
}

/** Spark's own words advise the very leniency that would hide the fault. Its innermost cause says what that is. */
function explain(error: StatementError): string {
  const message = plainMessage(error);
  if (message.includes('CSV header does not conform'))
    return `${message.replace(/ CSV file: \S+/, '')}. List the columns as the header has them, or set \`header: false\`.`;
  if (!message.includes('MALFORMED_RECORD')) return message;
  const causes = error.detail?.match(/(?<=^Caused by: [\w.$]+: ).*/gm) ?? [];
  const cause = causes.at(-1)?.replace(/^([\w$]+\.)+\w+Exception: /, '');
  return `A record does not parse: ${cause?.slice(0, 300) ?? message}`;
}
