import { FarehouseError } from '../../../errors.js';
import { plainMessage, StatementError } from '../../../sql/statement-error.js';
import type { BuildContext } from '../../build.js';
import { convertedBy, inNamespace, type Converted } from '../build/convert/convert-parts.js';
import { writePass, type PassQueries, type PassResult } from '../build/convert/run-pass.js';
import type { Source } from '../spec/source-spec.js';
import { binaryQueries, type BinaryQueries } from './binary-query.js';
import { FORMAT_NAMES } from './formats.js';
import {
  groupBySchema,
  neededFields,
  storedName,
  Views,
  type BinaryPart,
  type SameSchema,
} from './open-views.js';

export interface ConvertedBinary extends Converted {
  /** Why each part that Spark could not read is held back. */
  damaged: Map<string, string>;
}

const NO_AVRO = /Failed to find (the )?data source: avro/i;
/** What says nothing of a file. Holding one back for such a fault would keep it out after the fault has passed. */
const CLUSTER_FAULT =
  /BlockMissing|Could not obtain block|OutOfMemory|ExecutorLost|FetchFailed|Connect(ion)?(Exception| re)|Timeout|No space|Quota|SafeMode|Standby|AccessControl|FileNotFound|cancelled|Interrupt|shut down/i;

/** Damage within a file shows only as Spark reads it. Such a file is found and left out, so that it stops no other. */
export async function convertBinary(
  declared: Source,
  parts: readonly BinaryPart[],
  context: BuildContext,
): Promise<ConvertedBinary> {
  const source = inNamespace(declared, context.warehouse.namespace);
  const views = new Views(source, context);
  const damaged = new Map<string, string>();
  const sound = (): BinaryPart[] => parts.filter(({ id, lines }) => lines > 0 && !damaged.has(id));
  try {
    const { quick, thorough } = await convert(source, sound(), views, context).catch(
      async (error: unknown) => {
        requireFileFault(error);
        for (const files of groupBySchema(sound(), source))
          for (const [id, why] of await findDamaged(files, views)) damaged.set(id, why);
        if (damaged.size === 0) throw error;
        return convert(source, sound(), views, context);
      },
    );
    const whole = parts.filter(({ id }) => !damaged.has(id));
    return { ...convertedBy(whole, quick, thorough, context), damaged };
  } finally {
    // A view that is left holds no data, and a table is swept.
    await views.drop().catch(() => undefined);
  }
}

/** The thorough pass is for the files that the quick one could not take, or that it left records of. */
async function convert(
  source: Source,
  parts: readonly BinaryPart[],
  views: Views,
  context: BuildContext,
): Promise<Record<'quick' | 'thorough', PassResult | undefined>> {
  const schemas = groupBySchema(parts, source);
  const groups: (BinaryQueries & Pick<SameSchema, 'parts'>)[] = [];
  for (const files of schemas)
    groups.push({ ...binaryQueries(source, files, await views.rowsOf(files)), parts: files.parts });
  const write = async (shape: PassQueries['shape'], queries: string[]): Promise<PassResult | undefined> => {
    if (queries.length === 0) return undefined;
    const pass = { name: `${source.name}_binary`, shape, queries };
    return writePass(pass, parts, { ...context, sql: views.sqlFor(schemas) });
  };

  const quick = await write(
    'rowsAlone',
    groups.flatMap(({ rows }) => rows ?? []),
  );
  const unfinished = groups.filter((group) =>
    group.parts.some(({ id, lines }) => quick?.rows.get(id) !== lines),
  );
  const thorough = await write(
    'rowsAndOthers',
    unfinished.map(({ others }) => others),
  );
  return { quick, thorough };
}

/** By halves, so that one bad file among thousands takes few statements. */
async function findDamaged(files: SameSchema, views: Views): Promise<[id: string, why: string][]> {
  const failure = await readAll(files, views).then(() => undefined, requireFileFault);
  const { parts } = files;
  if (!failure) return [];
  if (parts.length === 1) return parts.map((part) => [part.id, describeDamage(part, failure)]);
  const half = parts.length >> 1;
  return [
    ...(await findDamaged({ ...files, parts: parts.slice(0, half) }, views)),
    ...(await findDamaged({ ...files, parts: parts.slice(half) }, views)),
  ];
}

async function readAll(files: SameSchema, views: Views): Promise<void> {
  const values = ['_part', ...neededFields(files).map(storedName)].map((name) => `string(${name})`);
  const rows = await views.rowsOf(files);
  await views.sqlFor([files]).query(`select max(hash(${values.join(', ')})) from (${rows})`);
}

/** Throws unless a task failed in a way that a file may be to blame for. */
function requireFileFault(error: unknown): StatementError {
  if (!(error instanceof StatementError)) throw error;
  if (NO_AVRO.test(error.message))
    throw new FarehouseError(
      "The source has Avro files, and the Thrift server lacks Spark's Avro module. `farehouse doctor` says how to add it.",
    );
  const said = `${error.message}\n${error.detail ?? ''}`;
  const causes = said.split('\n').filter((line) => !/^\s*at /.test(line));
  if (error.transient || !/Job aborted|TASK_WRITE_FAILED/.test(said) || CLUSTER_FAULT.test(causes.join('\n')))
    throw error;
  return error;
}

function describeDamage({ binary }: BinaryPart, error: StatementError): string {
  const [cause] = plainMessage(error).split('\n');
  return `Spark cannot read this ${FORMAT_NAMES[binary.format]} file, which is probably damaged. Load a sound copy, or unload it. Spark said: ${cause?.slice(0, 300)}`;
}
