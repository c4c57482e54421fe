import { randomBytes } from 'node:crypto';
import { counted } from '../../wording.js';
import type { BuildContext, Built } from '../build.js';
import type { Destination } from './destination.js';
import { detailsOf, type Details } from './details.js';
import type { Export } from './export-spec.js';
import { openInput } from './input.js';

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
  if (!periods) return { tables: {}, details, message: `wrote ${path}` };
  const removed =
    periods.removed.length > 0 ? `, and removed ${counted(periods.removed.length, 'folder')}` : '';
  return {
    tables: {},
    details,
    periods,
    message: `wrote ${counted(periods.built.length, 'folder')} in ${path}${removed}`,
  };
}
