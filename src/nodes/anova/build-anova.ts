import { setImmediate } from 'node:timers/promises';
import { quoteIdentifier, quoteString } from '../../sql/quote.js';
import type { Column } from '../../warehouse/version.js';
import { formatCount } from '../../wording.js';
import type { BuildContext, Built } from '../build.js';
import { anova, whyNoAnova, type Group } from './anova.js';
import { ANOVA_COLUMNS, PAIR_COLUMNS } from './anova-tables.js';
import { comparePairs, type Pair } from './compare-pairs.js';
import { readGroups, type AnovaSpec } from './read-groups.js';

/** Spark reduces the rows to one line a group. The tests are worked out here, and written back as two tables. */
export async function buildAnova(name: string, spec: AnovaSpec, context: BuildContext): Promise<Built> {
  const { groups, leftOut } = await readGroups(spec, context);
  const write = async (summary: object[], pairs: Pair[]): Promise<Built['tables']> => ({
    [name]: await writeTable(name, ANOVA_COLUMNS, summary, context),
    [`${name}_pairs`]: await writeTable(`${name}_pairs`, PAIR_COLUMNS, pairs, context),
  });
  const noData = whyNoAnova(groups, spec.factor, spec.response);
  if (noData) return { tables: await write([], []), noData };

  const summary = anova(groups);
  const pairs: Pair[] = [];
  for (const pair of comparePairs(groups, summary)) {
    pairs.push(pair);
    // Many groups take seconds, during which the lock's heartbeat and Ctrl-C must still be served.
    await setImmediate(undefined, { signal: context.signal });
  }
  return { tables: await write([summary], pairs), notes: notesOn(groups, leftOut, spec) };
}

function notesOn(groups: readonly Group[], leftOut: number, { factor, response }: AnovaSpec): string[] {
  const flat = groups.filter(({ variance }) => variance === 0).map(({ name }) => name);
  return [
    leftOut > 0 && `Rows left out for want of a ${factor} or a finite ${response}: ${formatCount(leftOut)}.`,
    flat.length > 0 &&
      `Welch's test is undefined: ${response} has only one value where ${factor} is ${flat.join(', ')}.`,
  ].filter((note) => note !== false);
}

/** The rows travel as one JSON string, which Spark reads far faster than a long list of VALUES. */
async function writeTable(
  table: string,
  described: readonly Column[],
  rows: readonly object[],
  { segments }: BuildContext,
): Promise<Built['tables'][string]> {
  const columns = described.map(({ name, type }) => ({ name, type }));
  if (rows.length === 0) return { columns, segments: [] };
  const schema = `array<struct<${columns.map(({ name, type }) => `${quoteIdentifier(name)}: ${type}`).join(', ')}>>`;
  const select = `select inline(from_json(${quoteString(JSON.stringify(rows))}, ${quoteString(schema)}))`;
  return { columns, segments: [{ ...(await segments.create(table, select)), rows: rows.length }] };
}
