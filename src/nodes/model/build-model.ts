import type { Reference } from '../../sql/references.js';
import type { Token } from '../../sql/tokenize.js';
import type { NewSegment } from '../../warehouse/version.js';
import { counted } from '../../wording.js';
import type { BuildContext, Built } from '../build.js';
import { describeQuery, explainFailure, readInstead, type Model } from './model-query.js';
import { withDeclaredTypes } from './declared-columns.js';

/** The whole query, as one new segment. */
export async function buildModel(model: Model, context: BuildContext): Promise<Built> {
  const segment = await createSegment(model, context);
  return {
    tables: { [model.name]: { columns: await context.segments.describe(segment), segments: [segment] } },
  };
}

/** One segment for each segment of the input. Those that were made before are kept, and the rest are built. */
export async function buildIncrementally(
  model: Model,
  input: Reference,
  context: BuildContext,
): Promise<Built> {
  const { name, sql } = model;
  const inputName = input.parts.join('.');
  const table = context.versionOf(inputName)?.tables[inputName];
  if (!table || table.segments.length === 0) return buildModel(model, context);
  if (table.layout) {
    const note = `It is built in full each time, since ${inputName} is a partitioned model. Give it a \`partition\` of its own in the place of \`incremental\`.`;
    return { ...(await buildModel(model, context)), notes: [note] };
  }

  // The input's columns can change while its segments stay.
  const details = JSON.stringify(table.columns);
  const { previous, sameDefinition, force } = context;
  const earlier =
    sameDefinition && !force && previous?.details === details ? previous.tables[name] : undefined;
  const segments: NewSegment[] = [];
  let columns = earlier?.columns;
  let rows = 0;
  for (const part of table.segments) {
    const kept = earlier?.segments.find(({ origin }) => origin === part.id);
    if (kept) {
      segments.push(kept);
      continue;
    }
    const query = context.segments.select({ columns: table.columns, segments: [part] });
    const segment = await createSegment(model, context, readInstead(sql, inputName, query));
    segments.push({ ...segment, origin: part.id });
    columns ??= await context.segments.describe(segment);
    rows += part.rows;
  }
  const message = earlier && `processed ${counted(rows, 'row')} of ${inputName}`;
  return { tables: { [name]: { columns: columns ?? [], segments } }, details, message };
}

async function createSegment(
  model: Model,
  context: BuildContext,
  replace?: ReadonlyMap<Token, string>,
): Promise<NewSegment> {
  const rendered = model.sql.render(context.warehouse.namespace, replace);
  const columns = model.types.length > 0 ? await describeQuery(model, rendered, context) : undefined;
  const select = columns
    ? `select ${withDeclaredTypes(model, columns).join(', ')} from (${rendered.text}\n) t`
    : rendered.text;
  try {
    return await context.segments.create(model.name, select);
  } catch (error) {
    throw await explainFailure(model, rendered, error, context);
  }
}
