import type { ProjectWarehouse } from '../../project-warehouse.js';
import { prepareSql } from '../../project/prepare-sql.js';
import { createVariables } from '../../project/variables.js';
import { tokenize } from '../../sql/tokenize.js';
import { renameDatabases } from '../../sql/rename-databases.js';
import type { Destination } from './link.js';

/** The project's connection, on which a model's file means what it means in a run. */
export function projectDestination(warehouse: ProjectWarehouse): Destination {
  const { project, namespace } = warehouse;
  const variables = createVariables(project.vars);
  const asInModel = (text: string): string =>
    prepareSql({ path: 'statement', text }, { start: 0, end: text.length }, variables).text;

  const fill = (sql: string, defined: ReadonlySet<string>): string => {
    const pieces = tokenize(sql).map(({ kind, text }) => {
      if (kind !== 'variable' && (kind !== 'string' || /^r/i.test(text))) return text;
      return text.replace(/\\[^]|\$\{(?:hivevar:)?(\w+)\}/g, (match, name: string | undefined) => {
        if (name === undefined || defined.has(name) || !Object.hasOwn(project.vars, name)) return match;
        return kind === 'variable' ? asInModel(match) : asInModel(`'${match}'`).slice(1, -1);
      });
    });
    return pieces.join('');
  };

  return {
    options: warehouse.connectOptions(),
    project: {
      databases: project.databases,
      database: (name) => namespace.database(name),
      rewrite: (sql, defined) => renameDatabases(fill(sql, defined), namespace),
    },
  };
}
