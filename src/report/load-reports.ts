import { UsageError } from '../errors.js';
import { parseYaml, type YamlPath } from '../project/parse-yaml.js';
import type { Project } from '../project/project.js';
import { errorAt, type SourceFile } from '../project/source-file.js';
import { suggest } from '../project/suggest.js';
import { createVariables } from '../project/variables.js';
import { embeddedQuery, tableQuery, type Query } from './query.js';
import { reportSchema, type BlockSettings, type ReportSettings } from './report-schema.js';
import { parseTemplate } from './template.js';

export interface Block {
  settings: BlockSettings;
  query: Query | undefined;
  /** `file:line`, for its errors. */
  place: string;
}

/** One database's part of the report. */
export interface Report extends Omit<ReportSettings, 'summary' | 'blocks' | 'queries'> {
  database: string;
  summary: Block[];
  blocks: Block[];
}

/** Validates every report.yaml, and puts them in the order of the report. It touches no service. */
export function loadReports(project: Project): Report[] {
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

function loadReport(project: Project, database: string, file: SourceFile): Report {
  const yaml = parseYaml(file, reportSchema);
  const { queries, summary, blocks, ...settings } = yaml.value;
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
    const query = /^\w+\.\w+$/.test(from) ? tableQuery(from.toLowerCase()) : shared.get(from);
    if (query) return query;
    const hint = suggest(from, shared.keys()) || ` A table needs its database: \`${database}.${from}\`.`;
    throw fail([...path, 'from'], `There is no query \`${from}\` under \`queries\`.${hint}`);
  }

  function toBlock(block: BlockSettings, path: YamlPath): Block {
    if (block.kind === 'models') {
      const known = [...project.nodes.values()].filter(({ kind }) => kind === 'ml').map(({ name }) => name);
      for (const [index, name] of block.nodes.entries()) {
        if (known.includes(name)) continue;
        throw fail([...path, 'nodes', index], `There is no ml node \`${name}\`.${suggest(name, known)}`);
      }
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
