import type { Hdfs } from '../../clients/hdfs/hdfs.js';
import type { Period } from '../../periods.js';
import { quoteString } from '../../sql/quote.js';
import { defineColumn, type Segments } from '../segments.js';
import type { Sql } from '../sql.js';
import type { Column } from '../version.js';
import { PERIOD } from './store.js';

export const MANAGED_PARTITIONS = 'spark.sql.hive.manageFilesourcePartitions';
/** A table that is made under this setting keeps no partitions in the metastore, whichever session fills it. */
export const UNREGISTERED_PARTITIONS = { [MANAGED_PARTITIONS]: 'false' };

export interface StageAccess {
  hdfs: Hdfs;
  segments: Segments;
  /** Runs the queries. */
  sql: Sql;
  /** Has `UNREGISTERED_PARTITIONS`. */
  unregistered: Sql;
  signal: AbortSignal;
}

/** A scratch table, through which one statement writes a directory for each of many periods. The sweep drops it. */
export class Stage {
  private id: string | undefined;

  constructor(
    private readonly access: StageAccess,
    private readonly table: string,
    private readonly columns: readonly Column[],
  ) {}

  /** `select` gives the table's columns, then the number of the row's period. It begins on the second line. */
  async write(select: string): Promise<void> {
    const { sql, segments } = this.access;
    const table = (this.id ??= await this.create());
    try {
      await sql.execute(`insert into ${segments.name({ table })}\n${select}`);
    } catch (error) {
      // It may have left files behind.
      this.id = undefined;
      throw error;
    }
  }

  /** Moves each period's files to the segment that has been named for it. A period without rows gets an empty one. */
  async take(targets: ReadonlyMap<Period, string>): Promise<void> {
    const { hdfs, segments, signal } = this.access;
    const dir = this.id === undefined ? undefined : segments.path(this.id);
    const written = new Set(
      dir === undefined ? [] : (await hdfs.list(dir, { signal })).map(({ name }) => name),
    );
    for (const [period, id] of targets) {
      const name = `${PERIOD}=${period}`;
      if (written.has(name)) await hdfs.rename(`${dir}/${name}`, segments.path(id), { signal });
      else await hdfs.mkdirs(segments.path(id), { signal });
    }
  }

  private async create(): Promise<string> {
    const { unregistered, segments } = this.access;
    const id = segments.allocate(`${this.table}_stage`);
    await unregistered.execute(
      `create table ${segments.name({ table: id })} (${this.columns.map(defineColumn).join(', ')}, ${PERIOD} bigint) ` +
        `using parquet partitioned by (${PERIOD}) location ${quoteString(segments.uri(id))}`,
    );
    return id;
  }
}
