import { quoteIdentifier, quoteTable } from '../../../sql/quote.js';
import { rowsOf } from '../../../warehouse/version.js';
import { counted, formatCount } from '../../../wording.js';
import type { Figure } from '../blocks/figure.js';
import { datasetOf } from '../dataset.js';
import type { NodeFacts } from '../facts.js';
import type { FetchRows } from '../fetch-rows.js';
import { formatValue } from '../format-value.js';
import { generatedQuery } from '../query.js';

/** Keeps the report quick on a source of any size. */
const MAX_PROFILED = 200_000;

/** The nulls and the range of each column. */
export async function profileSource(
  { node, version }: NodeFacts,
  fetchRows: FetchRows,
): Promise<Pick<Figure, 'data' | 'styles' | 'note'>> {
  const table = version?.tables[node.name];
  const columns = table?.columns ?? [];
  const total = rowsOf(table);
  const figures = columns.map(({ name }, index) => {
    const column = quoteIdentifier(name);
    return `count(${column}) as n${index}, min(${column}) as min${index}, max(${column}) as max${index}`;
  });
  const sample =
    total > MAX_PROFILED
      ? ` tablesample (${((100 * MAX_PROFILED) / total).toFixed(6)} percent) repeatable (1)`
      : '';
  const sql = `select count(*) as n, ${figures.join(', ')} from ${quoteTable(node.name)}${sample}`;
  const [found = {}] = (await fetchRows(generatedQuery([node.name], sql))).rows;
  const seen = Number(found.n);
  const rows = columns.map((column, index) => {
    const nulls = seen - Number(found[`n${index}`]);
    return {
      column: column.name,
      type: column.type,
      nulls,
      null_share: seen > 0 ? nulls / seen : null,
      minimum: formatValue(found[`min${index}`], column),
      maximum: formatValue(found[`max${index}`], column),
    };
  });
  return {
    data: datasetOf(rows),
    styles: { null_share: { label: 'Share missing', format: '.1%' } },
    note: sample ? `From a sample of ${counted(seen, 'row')} of ${formatCount(total)}.` : undefined,
  };
}
