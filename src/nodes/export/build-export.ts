import { randomBytes } from 'node:crypto';
import { quoteIdentifier } from '../../sql/quote.js';
import { counted } from '../../wording.js';
import type { BuildContext, Built } from '../build.js';
import type { Destination } from './destination.js';
import { detailsOf, type Details } from './details.js';
import type { Export } from './export-spec.js';
import { openInput, type Input } from './input.js';

export async function buildExport(
  spec: Export,
  destination: Destination,
  context: BuildContext,
): Promise<Built> {
  // An empty export would tell those who wait for it that there are no rows, when they have only not come yet.
  const noData = context.versionOf(spec.table)?.noData;
  if (noData !== undefined && !detailsOf(context.previous)) return { tables: {}, noData };

  const input = await openInput(spec, context);
  const { path } = destination;
  const details: Details = { id: randomBytes(8).toString('hex'), path, rows: input.rows };
  const periods = await destination.write(input, details.id, context);
  const notes = await notesOnNulls(spec, input, context);
  if (!periods) return { tables: {}, details, notes, message: `wrote ${path}` };
  const removed =
    periods.removed.length > 0 ? `, and removed ${counted(periods.removed.length, 'folder')}` : '';
  return {
    tables: {},
    details,
    notes,
    periods,
    message: `wrote ${counted(periods.built.length, 'folder')} in ${path}${removed}`,
  };
}

/** An empty line is no record to most readers, so a lone NULL is written as an empty string is. */
async function notesOnNulls(
  { format, isLocal }: Export,
  input: Input,
  { sql }: BuildContext,
): Promise<string[]> {
  const inFolderNames = isLocal ? undefined : input.partitioned?.layout.by.toLowerCase();
  const [only, another] = input.columns.filter(({ name }) => name.toLowerCase() !== inFolderNames);
  if (!only || another || !/^(csv|tsv)$/.test(format) || !/^(string|varchar|char|binary)/.test(only.type))
    return [];
  const { rows } = await sql.query(
    `select 1 from (${input.query}) where ${quoteIdentifier(only.name)} is null limit 1`,
  );
  if (rows.length === 0) return [];
  return [
    `${only.name} is the only column, so its NULLs are written as empty strings. Add a column, or export JSON or Parquet.`,
  ];
}
