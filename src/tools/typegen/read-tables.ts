import { records, type CatalogRequest, type HiveSession } from '../../clients/hive/session.js';
import { UsageError } from '../../errors.js';
import type { ProjectWarehouse } from '../../project-warehouse.js';
import type { Project } from '../../project/project.js';
import { parseDataType, type DataType } from '../../sql/data-type.js';
import { listNames } from '../../warehouse/catalog.js';
import type { State } from '../../warehouse/state/state.js';
import { readState } from '../../warehouse/state/read-state.js';

export interface TableColumn {
  name: string;
  type: DataType;
  /** As the catalog spells it. */
  sqlType: string;
  nullable: boolean;
  description: string;
}

export interface Table {
  /** `db.table`, under the project's name for the database. */
  name: string;
  description: string;
  columns: TableColumn[];
}

type CatalogRow = Record<`${'TABLE' | 'COLUMN' | 'TYPE'}_NAME` | 'TABLE_SCHEM', string> & {
  REMARKS: string | null;
};

/** The tables and views of the project's databases and of `others`, sorted by name. */
export async function readTables(
  warehouse: ProjectWarehouse,
  others: readonly string[],
  signal?: AbortSignal,
): Promise<Table[]> {
  const { project, namespace } = warehouse;
  const state = await readState(warehouse, signal);
  const session = await warehouse.connect({ signal });
  const tables: Table[] = [];
  try {
    for (const database of new Set([...project.databases, ...others.map((name) => name.toLowerCase())])) {
      const onServer = namespace.database(database);
      if (!project.databases.has(database) && !(await listNames(session, 'tables', onServer))) {
        throw new UsageError(`The server has no database \`${database}\`.`);
      }
      const columns = await listCatalog(session, { list: 'columns', database: onServer }, signal);
      for (const table of await listCatalog(session, { list: 'tables', database: onServer }, signal)) {
        const own = columns.filter(({ TABLE_NAME }) => TABLE_NAME === table.TABLE_NAME);
        tables.push(describeTable(`${database}.${table.TABLE_NAME}`, table, own, project, state));
      }
    }
    for (const { name, database } of project.nodes.values()) {
      // A namespace has no copy of someone else's table.
      if (namespace.name === undefined || namespace.table(name) !== name) continue;
      const isIt = ({ TABLE_NAME }: CatalogRow): boolean => `${database}.${TABLE_NAME}` === name;
      const table = (await listCatalog(session, { list: 'tables', database }, signal)).find(isIt);
      const columns = (await listCatalog(session, { list: 'columns', database }, signal)).filter(isIt);
      if (table) tables.push(describeTable(name, table, columns, project, state));
    }
  } finally {
    await session.close();
  }
  return tables.sort((a, b) => (a.name < b.name ? -1 : 1));
}

async function listCatalog(
  session: HiveSession,
  request: CatalogRequest,
  signal?: AbortSignal,
): Promise<CatalogRow[]> {
  const operation = await session.catalog(request, { signal });
  const batches = [];
  for await (const rows of operation.batches()) batches.push(records({ columns: operation.columns, rows }));
  // The request's name is a pattern, in which `_` matches any character.
  return (batches.flat() as CatalogRow[]).filter(({ TABLE_SCHEM }) => TABLE_SCHEM === request.database);
}

function describeTable(
  name: string,
  table: CatalogRow,
  columns: CatalogRow[],
  project: Project,
  state: State,
): Table {
  const publisher = project.publishers.get(name);
  const node = publisher?.tables[0] === name ? publisher : undefined;
  // Hive knows no NOT NULL, but a version that fails this audit is never published.
  const enforced = (node && !node.isInCatalog ? (state.nodes[node.name]?.current?.audits ?? []) : [])
    .filter(({ passed, severity }) => passed && severity === 'error')
    .map((audit) => audit.name.toLowerCase());
  const descriptions = new Map(
    Object.entries(node?.columnDescriptions ?? {}).map(([key, text]) => [key.toLowerCase(), text]),
  );
  return {
    name,
    description: node?.description ?? table.REMARKS ?? '',
    columns: columns.map(({ COLUMN_NAME, TYPE_NAME, REMARKS }) => ({
      name: COLUMN_NAME,
      type: parseDataType(TYPE_NAME),
      sqlType: TYPE_NAME,
      nullable: !enforced.includes(`not_null(${COLUMN_NAME.toLowerCase()})`),
      description: descriptions.get(COLUMN_NAME.toLowerCase()) ?? REMARKS ?? '',
    })),
  };
}
