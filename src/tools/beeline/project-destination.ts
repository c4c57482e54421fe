import type { ProjectWarehouse } from '../../project-warehouse.js';
import { prepareSql } from '../../project/prepare-sql.js';
import { createVariables, type Variables } from '../../project/variables.js';
import { renameDatabases, type DatabaseNames } from '../../sql/rename-databases.js';
import { isHint, tokenize, type Token } from '../../sql/tokenize.js';
import { variablesInNames } from '../../sql/variable-names.js';
import type { Destination, Rewritten } from './link.js';
import type { SessionVariables } from './session-variables.js';

const ESCAPE_OR_VARIABLE = /\\[^]|\$\{(?:hivevar:)?(\w+)\}/g;

/** The project's connection, on which a model's file means what it means in a run. */
export function projectDestination(
  warehouse: Pick<ProjectWarehouse, 'project' | 'namespace' | 'connectOptions'>,
): Destination {
  const { project, namespace } = warehouse;
  const variables = createVariables(project.vars);
  return {
    options: warehouse.connectOptions(),
    project: {
      databases: project.databases,
      database: (name) => namespace.database(name),
      rewrite: (sql, session) => intoNamespace(fill(sql, variables, session), namespace, session),
    },
  };
}

/** Fills in the project's variables, but for those that the session defines. */
function fill(sql: string, variables: Variables, session: SessionVariables): string {
  const asInModel = (text: string): string =>
    prepareSql({ path: 'statement', text }, { start: 0, end: text.length }, variables).text;
  const fillToken = (token: Token): string => {
    const { kind, text } = token;
    if (isHint(token)) return `/*+${fill(text.slice('/*+'.length), variables, session)}`;
    if (kind !== 'variable' && (kind !== 'string' || /^r/i.test(text))) return text;
    return text.replace(ESCAPE_OR_VARIABLE, (match, name: string | undefined) => {
      if (name === undefined || session.has(name) || !variables.has(name)) return match;
      return kind === 'variable' ? asInModel(match) : asInModel(`'${match}'`).slice(1, -1);
    });
  };
  return tokenize(sql).map(fillToken).join('');
}

function intoNamespace(sql: string, namespace: DatabaseNames, session: SessionVariables): Rewritten {
  if (namespace.name === undefined) return { sql, warnings: [] };
  const renamed = renameDatabases(sql, namespace);
  const resolved = renameDatabases(session.substitute(sql), namespace);
  const unknown = variablesInNames(tokenize(resolved)).filter(
    ({ text }) => session.undefinedIn(text).length === 0,
  );
  return {
    // A session's variables are left to the server, unless one of them names a database of the project.
    sql: resolved === session.substitute(renamed) ? renamed : resolved,
    warnings: unknown.map(
      ({ text }) =>
        `Only the server knows ${text}, so a database that it names is outside the namespace ${namespace.name}.`,
    ),
  };
}
