import { describeAt } from '../../project/source-file.js';
import type { Analyser } from '../../run/check/analyser.js';
import { faultOf, problemsIn, type Problem } from '../../run/check/problem.js';
import { suggest } from '../../suggest.js';
import { columnsOf } from '../../warehouse/describe-query.js';
import { loadReports, type Block, type Report } from './load-reports.js';
import type { Query } from './query.js';
import type { BlockSettings, Wording } from './report-schema.js';
import { parseTemplate } from './template.js';
import { conditionColumns } from './wording.js';

type Locate = (word: string, message: string) => string;

/** Has Spark analyse the reports' queries, and looks for the columns that their blocks name. `isWanted` picks by table. */
export async function checkReports(
  analyser: Analyser,
  isWanted: (table: string) => boolean,
): Promise<Problem[]> {
  const { project } = analyser.warehouse;
  const checks = [...project.reports].map(async ([database, file]) => {
    const texts = await Promise.resolve()
      .then(() => loadReports({ ...project, reports: new Map([[database, file]]) }))
      .then((reports) => Promise.all(reports.map((report) => checkReport(report, analyser, isWanted))))
      .catch((error: unknown) => [[faultOf(error, analyser.signal)]]);
    return texts.flat().flatMap((text) => problemsIn(text, null, file.path));
  });
  return (await Promise.all(checks)).flat();
}

async function checkReport(
  report: Report,
  analyser: Analyser,
  isWanted: (table: string) => boolean,
): Promise<string[]> {
  const file = analyser.warehouse.project.reports.get(report.database);
  if (!file) return [];
  const locateFrom = (line: number): Locate => {
    const start = file.text.split('\n', line - 1).join('\n').length;
    return (word, message) => {
      const whole = new RegExp(String.raw`(?<!\w)${word.replace(/\W/g, '\\$&')}(?!\w)`);
      return describeAt(file, start + Math.max(1, file.text.slice(start).search(whole)), message);
    };
  };
  const ofBlock = ({ query, settings, place }: Block) => ({
    query,
    named: columnsNamed(settings),
    locate: locateFrom(Number(place.slice(place.lastIndexOf(':') + 1))),
  });
  const uses = [
    ...[...report.summary, ...report.blocks].map(ofBlock),
    ...[...report.profiles.values()].map(({ query }) => ({ query, named: [], locate: locateFrom(1) })),
  ];
  const problems = uses.map(async ({ query, named, locate }) =>
    query?.tables.some(isWanted) || query?.tables.length === 0
      ? checkQuery(query, named, locate, analyser)
      : [],
  );
  return (await Promise.all(problems)).flat();
}

async function checkQuery(
  query: Query,
  named: readonly string[],
  locate: Locate,
  analyser: Analyser,
): Promise<string[]> {
  const { warehouse, signal } = analyser;
  const findings = await Promise.all(query.tables.map((table) => analyser.find(table)));
  const missing = query.tables.filter((_, at) => findings[at] === 'missing');
  if (findings.some((finding) => finding !== 'known')) {
    const known = [...warehouse.project.publishers.keys()];
    return missing.map((table) => locate(table, `There is no table ${table}.${suggest(table, known)}`));
  }

  const rendered = query.render(analyser.names());
  try {
    const columns = await analyser.limit(() => columnsOf(rendered.text, warehouse.sql({ signal })));
    const names = columns.map(({ name }) => name);
    return [...new Set(named)]
      .filter((name) => !names.includes(name))
      .map((name) => locate(name, `There is no column \`${name}\`.${suggest(name, names)}`));
  } catch (error) {
    return [faultOf(rendered.explain(error, 1), signal)];
  }
}

/** The columns that a block takes from its query. */
function columnsNamed(block: BlockSettings): string[] {
  if (block.kind === 'heading' || block.kind === 'models') return [];
  const filters = Object.keys(block.where ?? {});
  if (block.kind === 'text') return [...filters, ...inWording(block.text)];
  if (block.kind === 'answer' || block.kind === 'finding')
    return [...filters, ...inWording(block.text), ...inWording(block.headline)];
  if (block.kind === 'picker') {
    const computed = ['quantity', ...Object.keys(block.totals)];
    const inNote = inWording(block.note).filter((name) => !computed.includes(name));
    return [...filters, ...block.choose, ...Object.values(block.totals), ...inNote];
  }
  const title = block.kind === 'table' ? block.table : block.chart;
  const shared = [...filters, ...placeholdersIn(title), ...inWording(block.note), block.each];
  if (block.kind === 'table') return shared.filter((name) => name !== undefined);
  const { x, y, color, size, x2, lower, upper, q1, q3, rules = [] } = block;
  const plotted = [x?.field, y?.field, color?.field, size?.field, x2, lower, upper, q1, q3, ...rules];
  return [...shared, ...plotted].filter((name) => typeof name === 'string');
}

function inWording(wording: Wording = []): string[] {
  return [...conditionColumns(wording), ...wording.flatMap(({ say }) => placeholdersIn(say))];
}

function placeholdersIn(template: string): string[] {
  return parseTemplate(template).flatMap((part) => (typeof part === 'string' ? [] : part.column));
}
