import { concealEnv } from '../../env.js';
import { FarehouseError } from '../../errors.js';
import type { Reference } from '../../sql/references.js';
import type { Token } from '../../sql/tokenize.js';
import type { NewSegment } from '../../warehouse/version.js';
import { counted } from '../../wording.js';
import type { BuildContext, Built } from '../build.js';
import { describeQuery, explainFailure, readInstead, typedQuery, type Model } from './model-query.js';

/** The whole query, as one new segment. */
export async function buildModel(model: Model, context: BuildContext): Promise<Built> {
  const segment = await createSegment(model, context);
  return {
    tables: { [model.name]: { columns: await context.segments.describe(segment), segments: [segment] } },
  };
}

/** A segment with no files, whose table is a view of the query. */
export async function buildView(model: Model, context: BuildContext): Promise<Built> {
  const { warehouse, segments, signal } = context;
  const rendered = model.sql.render(warehouse.namespace);
  if (concealEnv(rendered.text) !== rendered.text)
    throw new FarehouseError(
      "This query holds a value from the environment, and anyone can read a view's text in the catalog. Remove `view`.",
    );
  const columns = await describeQuery(model, rendered, context);
  const select = await typedQuery(model, rendered, context);
  const id = segments.allocate(model.name);
  // The directory stays empty. It lets the segment be listed and swept like any other.
  await warehouse.hdfs.mkdirs(segments.path(id), { signal });
  const view = await segments.createView(id, columns, select).catch(async (error: unknown) => {
    throw await explainFailure(model, rendered, error, context);
  });
  const segment = { id, table: view };
  return { tables: { [model.name]: { columns: await segments.describe(segment), segments: [segment] } } };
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
    const note = `It is built in full each time, since ${inputName} is partitioned. Give it a \`partition\` of its own in the place of \`incremental\`.`;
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
  const select = await typedQuery(model, rendered, context);
  try {
    return await context.segments.create(model.name, select);
  } catch (error) {
    throw await explainFailure(model, rendered, error, context);
  }
}
