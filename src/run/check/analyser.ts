import pLimit, { type LimitFunction } from 'p-limit';
import { FarehouseError } from '../../errors.js';
import type { AnalysisContext } from '../../nodes/analysis.js';
import type { Node } from '../../nodes/node.js';
import type { ProjectWarehouse } from '../../project-warehouse.js';
import { describeMissingTable } from '../../project/graph.js';
import { quoteTable } from '../../sql/quote.js';
import type { DatabaseNames } from '../../sql/rename-databases.js';
import type { StandIn } from '../../sql/stand-ins.js';
import { isRefusal } from '../../sql/statement-error.js';
import { columnsOf } from '../../warehouse/describe-query.js';
import { emptyTable } from '../../warehouse/segments.js';
import type { Column } from '../../warehouse/version.js';
import { tablesRead } from '../plan/fingerprint.js';
import { foreseeMigrations, type MigrationEffects } from './migrated-columns.js';
import { faultOf } from './problem.js';

export interface Analysed {
  /** Each as `describeAt` words it. */
  problems: string[];
  /** Whether the columns of its tables could be worked out. */
  isKnown: boolean;
  /** Why Spark was not asked about it. */
  skipped?: string;
}

/** Whether a table's columns are `known`, there is no such table, or they cannot be told. */
export type Finding = 'known' | 'missing' | 'unknown';

/** Works out the columns that tables would have, from the project's files. It reads no rows and changes nothing. */
export class Analyser {
  /** By node: those that have been asked for, with all that they read. */
  readonly analysed = new Map<string, Promise<Analysed>>();
  /** Bounds the statements that run at once. What it is given must not wait for another node. */
  readonly limit: LimitFunction;
  private readonly columns = new Map<string, readonly Column[]>();
  private readonly lookedUp = new Map<string, Promise<Finding>>();
  private migrations: Promise<MigrationEffects> | undefined;

  /** `invalid` has the nodes whose files could not be read. */
  constructor(
    readonly warehouse: ProjectWarehouse<Node>,
    readonly signal: AbortSignal,
    private readonly invalid: readonly string[] = [],
  ) {
    this.limit = pLimit(warehouse.project.settings.threads);
  }

  analyse(node: Node): Promise<Analysed> {
    // Begun in a later tick, since a chain of nodes can be longer than the call stack is deep.
    const analysed = this.analysed.get(node.name) ?? Promise.resolve().then(() => this.analyseAnew(node));
    this.analysed.set(node.name, analysed);
    return analysed;
  }

  async find(table: string): Promise<Finding> {
    const publisher = this.warehouse.project.publishers.get(table);
    if (!publisher) return this.isOfInvalidNode(table) ? 'unknown' : this.lookUp(table);
    if (!(await this.analyse(publisher)).isKnown) return 'unknown';
    if (this.columns.has(table) || !publisher.tables.includes(table)) return 'known';
    return (await this.lookUp(table)) === 'known' ? 'known' : 'unknown';
  }

  /** Of a table that has been found. */
  readonly columnsOf = (table: string): readonly Column[] => {
    const columns = this.columns.get(table);
    if (columns) return columns;
    throw new FarehouseError(`There is no table ${table}.`);
  };

  /** Puts `rows` in the place of a table, or else an empty table with its columns. */
  names(rows?: StandIn): DatabaseNames {
    const standIn: StandIn = (table) => {
      const columns = this.columns.get(table);
      return rows?.(table) ?? (columns && emptyTable(columns));
    };
    return { ...this.warehouse.namespace, standIn };
  }

  contextFor(node: Node, rows?: StandIn, problems: string[] = []): AnalysisContext {
    const { warehouse, signal } = this;
    return {
      warehouse,
      signal,
      sql: warehouse.sql({ signal, spark: { ...node.spark, ...node.pinnedSpark } }),
      names: this.names(rows),
      columnsOf: this.columnsOf,
      report: (problem) => void problems.push(problem),
    };
  }

  /** Whether a problem may be no more than a call of a function that a pending migration makes. */
  async awaitsFunction(problem: string): Promise<boolean> {
    return /UNRESOLVED_ROUTINE.*?`\w+`\.`/.test(problem) && (await this.pendingEffects()).makesFunctions;
  }

  private async analyseAnew(node: Node): Promise<Analysed> {
    const tables = tablesRead(node, 'build');
    const findings = await Promise.all(tables.map((table) => this.find(table)));
    const problems = tables
      .filter((_, at) => findings[at] === 'missing')
      .map((table) => describeMissingTable(this.warehouse.project, node, table));
    if (problems.length > 0) return { problems, isKnown: false };
    const unknown = tables[findings.indexOf('unknown')];
    if (unknown !== undefined)
      return { problems, isKnown: false, skipped: `the columns of ${unknown} are not known` };

    try {
      const made = await this.limit(() => node.analyse?.(this.contextFor(node, undefined, problems)));
      for (const [table, columns] of Object.entries(made ?? {})) this.columns.set(table, columns);
      return { problems, isKnown: true };
    } catch (error) {
      const problem = faultOf(error, this.signal);
      if (!(await this.awaitsFunction(problem))) return { problems: [...problems, problem], isKnown: false };
      return { problems, isKnown: false, skipped: 'it calls a function, and a pending migration makes one' };
    }
  }

  /** A node's other tables begin with its name. */
  private isOfInvalidNode(table: string): boolean {
    return this.invalid.some((name) => table === name || table.startsWith(`${name}_`));
  }

  private lookUp(table: string): Promise<Finding> {
    const finding = this.lookedUp.get(table) ?? this.lookUpAnew(table);
    this.lookedUp.set(table, finding);
    return finding;
  }

  private async lookUpAnew(table: string): Promise<Finding> {
    const columns = (await this.pendingEffects()).tables.get(table) ?? (await this.describe(table));
    if (columns === 'dropped') return 'missing';
    if (typeof columns === 'string') return columns;
    this.columns.set(table, columns);
    return 'known';
  }

  private describe(table: string): Promise<Column[] | 'missing' | 'unknown'> {
    const { warehouse, signal } = this;
    const query = `select * from ${quoteTable(warehouse.namespace.table(table))}`;
    return this.limit(() => columnsOf(query, warehouse.sql({ signal }))).catch((error: unknown) => {
      if (!isRefusal(error)) throw error;
      return error.errorClass === 'TABLE_OR_VIEW_NOT_FOUND' ? 'missing' : 'unknown';
    });
  }

  private pendingEffects(): Promise<MigrationEffects> {
    return (this.migrations ??= foreseeMigrations(this.warehouse, this.signal));
  }
}
