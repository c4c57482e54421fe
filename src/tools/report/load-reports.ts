import { UsageError } from '../../errors.js';
import type { Node } from '../../nodes/node.js';
import { parseYaml, type YamlPath } from '../../project/parse-yaml.js';
import type { Project } from '../../project/project.js';
import { errorAt, type SourceFile } from '../../project/source-file.js';
import { createVariables } from '../../project/variables.js';
import { suggest } from '../../suggest.js';
import { embeddedQuery, tableQuery, type Query } from './query.js';
import { reportSchema, type BlockSettings, type ColumnStyles, type ReportSettings } from './report-schema.js';
import { parseTemplate } from './template.js';

export interface Block {
  settings: BlockSettings;
  query: Query | undefined;
  /** `file:line`, for its errors. */
  place: string;
}

/** Rows that stand in for the report's own profile of a source. */
export interface Profile {
  query: Query;
  styles: ColumnStyles;
}

/** One database's part of the report. */
export interface Report extends Omit<ReportSettings, 'summary' | 'blocks' | 'queries' | 'profiles'> {
  database: string;
  /** By the name of a source. */
  profiles: ReadonlyMap<string, Profile>;
  summary: Block[];
  blocks: Block[];
}

/** Validates every report.yaml, and puts them in the order of the report. It touches no service. */
export function loadReports(project: Project<Node>): Report[] {
  const problems: string[] = [];
  const reports = [...project.reports].flatMap(([database, file]) => {
    try {
      return loadReport(project, database, file);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      problems.push(error.message);
      return [];
    }
  });
  if (problems.length > 0) throw new UsageError(problems.join('\n'));
  return reports.sort((a, b) => a.order - b.order || a.database.localeCompare(b.database));
}

function loadReport(project: Project<Node>, database: string, file: SourceFile): Report {
  const yaml = parseYaml(file, reportSchema);
  const { queries, profiles, summary, blocks, ...settings } = yaml.value;
  const variables = createVariables(project.vars);
  const fail = (path: YamlPath, message: string): Error => errorAt(file, yaml.offsetOf(...path), message);
  const prepare = (sql: string, ...path: YamlPath): Query =>
    embeddedQuery(file, yaml.offsetOf(...path), sql, variables);
  const shared = new Map(Object.entries(queries).map(([name, sql]) => [name, prepare(sql, 'queries', name)]));

  function queryOf(block: BlockSettings, path: YamlPath): Query | undefined {
    if (block.kind === 'heading' || block.kind === 'models') return undefined;
    const { from, sql } = block;
    if (from !== undefined && sql !== undefined)
      throw fail([...path, 'sql'], 'Give `from` or `sql`, not both.');
    if (sql !== undefined) return prepare(sql, ...path, 'sql');
    if (from === undefined) {
      if (!needsRows(block)) return undefined;
      throw fail(
        path,
        `This ${block.kind} needs rows. Add \`from: ${database}.TABLE\` or \`sql: select ...\`.`,
      );
    }
    return named(from, [...path, 'from']);
  }

  function named(from: string, path: YamlPath): Query {
    const query = /^\w+\.\w+$/.test(from) ? tableQuery(from.toLowerCase()) : shared.get(from);
    if (query) return query;
    const hint = suggest(from, shared.keys()) || ` A table needs its database: \`${database}.${from}\`.`;
    throw fail(path, `There is no query \`${from}\` under \`queries\`.${hint}`);
  }

  function expectNode(name: string, what: string, fits: (node: Node) => boolean, path: YamlPath): void {
    const known = [...project.nodes.values()].filter(fits).map((node) => node.name);
    if (!known.includes(name)) throw fail(path, `There is no ${what} \`${name}\`.${suggest(name, known)}`);
  }

  function toProfile([source, from]: [string, string]): [string, Profile] {
    expectNode(source, 'source node', (node) => node.filesOf !== undefined, ['profiles', source]);
    return [source, { query: named(from, ['profiles', source]), styles: settings.columns }];
  }

  function toBlock(block: BlockSettings, path: YamlPath): Block {
    if (block.kind === 'models') {
      block.nodes.forEach((name, index) =>
        expectNode(name, 'ml node', (node) => node.hasScores === true, [...path, 'nodes', index]),
      );
    }
    if (block.kind === 'picker' && !block.quantity && Object.keys(block.totals).length > 0) {
      throw fail([...path, 'totals'], '`totals` needs a `quantity` to multiply by.');
    }
    const line = file.text.slice(0, yaml.offsetOf(...path)).split('\n').length;
    return { settings: block, query: queryOf(block, path), place: `${file.path}:${line}` };
  }

  return {
    ...settings,
    database,
    profiles: new Map(Object.entries(profiles).map(toProfile)),
    summary: summary.map((block, index) => toBlock(block, ['summary', index])),
    blocks: blocks.map((block, index) => toBlock(block, ['blocks', index])),
  };
}

function needsRows(block: BlockSettings): boolean {
  if (block.kind !== 'text') return true;
  return block.text.some(
    ({ say, when, unless }) =>
      when.length + unless.length > 0 || parseTemplate(say).some((part) => typeof part !== 'string'),
  );
}
