import { UsageError } from '../../errors.js';
import type { Project } from '../../project/project.js';
import { suggest } from '../../suggest.js';
import type { NodeDefinition, NodeKind } from '../node.js';
import type { Manifest } from './landing/manifest.js';
import {
  contradictionNotes,
  currentParts,
  requireLandedAsDeclared,
  whyRowsMayBeWrong,
  withEdits,
} from './outdated.js';
import { isNested } from './spec/column-type.js';
import { parseSource } from './spec/parse-source.js';
import { sourceSchema, type Source } from './spec/source-spec.js';

/** What converting relies on, whatever the cluster's defaults are. */
const SPARK = {
  'spark.sql.ansi.enabled': 'false',
  'spark.sql.runSQLOnFiles': 'true',
  'spark.sql.subexpressionElimination.enabled': 'true',
  // Rows and leftovers are two partitions of one write: no sort for them, and no metastore entries.
  'spark.sql.maxConcurrentOutputFileWriters': '4',
  'spark.sql.hive.manageFilesourcePartitions': 'false',
  // Listing a few hundred files takes less time than the job that would share the work out.
  'spark.sql.sources.parallelPartitionDiscovery.threshold': '2000',
  // By default each small file counts as 4 MB, and so they get many tasks, each with a Parquet file of its own.
  'spark.sql.files.openCostInBytes': '524288',
  // Otherwise one date before 1582 fails the whole statement.
  'spark.sql.parquet.datetimeRebaseModeInWrite': 'CORRECTED',
  'spark.sql.parquet.int96RebaseModeInWrite': 'CORRECTED',
  // Fused into one method, the conversion of a wide source is too long for the JVM to compile.
  'spark.sql.codegen.maxFields': '16',
};

/** Spark resolves one lambda at a time, and each level of a nested value has several. */
const NESTED_SPARK = { 'spark.sql.analyzer.maxIterations': '2000' };

/** `<name>.source.yaml`: typed columns, filled from the files that were loaded. */
export const sourceKind: NodeKind = {
  name: 'source',
  suffix: '.source.yaml',
  schema: sourceSchema,
  define(input): NodeDefinition & { source: Source } {
    const { source, common } = parseSource(input);
    const described = source.columns.flatMap(({ name, description }) =>
      description === undefined ? [] : [[name, description] as const],
    );
    /** By the signal of a run: the manifest that `prepare` left as it was, for the `observe` that follows. */
    const justRead = new WeakMap<AbortSignal, Manifest | undefined>();
    return {
      ...common,
      source,
      spark: { ...SPARK, ...(hasNesting(source) ? NESTED_SPARK : {}), ...common.spark },
      // The SQL that converts text quotes its strings with backslashes.
      pinnedSpark: { 'spark.sql.parser.escapedStringLiterals': 'false' },
      columnDescriptions: Object.fromEntries(described),
      tables: [source.name, `${source.name}_rejects`],
      reads: [],
      kindLabel: 'Source',
      noDataHint: `${source.name} has no data. Add some with: farehouse load ${source.name} FILE...`,
      revision: 2,
      whyOutdated: (_version, observed) => whyRowsMayBeWrong(currentParts(observed), source),
      definition: definitionOf(source),
      async analyse(context) {
        const { analyseSource } = await import('./analyse-source.js');
        return analyseSource(source, input.file, context);
      },
      async prepare(context) {
        const { prepareSource } = await import('./landing/prepare-source.js');
        justRead.set(context.signal, await prepareSource(source, context));
      },
      async observe(warehouse, signal) {
        const { observeFiles, observeManifest } = await import('./landing/observe-files.js');
        const manifest = justRead.get(signal);
        justRead.delete(signal);
        const observed = manifest
          ? observeManifest(manifest)
          : await observeFiles(warehouse, source.name, signal);
        return withEdits(observed, source);
      },
      async filesOf(version) {
        const { loadedFiles } = await import('./build/loaded-files.js');
        return loadedFiles(version);
      },
      async restore(target, { warehouse, signal, current }) {
        const { restoreFiles } = await import('./landing/restore-files.js');
        await restoreFiles(warehouse, source.name, { target, current, signal });
      },
      async repair(warehouse, signal) {
        const { repairManifest } = await import('./landing/repair-manifest.js');
        return repairManifest(warehouse, source.name, signal);
      },
      async build(context) {
        const { buildSource } = await import('./build/build-source.js');
        const parts = currentParts(context.observed);
        requireLandedAsDeclared(parts, source);
        const built = await buildSource(source, context);
        return { ...built, notes: [...(built.notes ?? []), ...contradictionNotes(parts, source)] };
      },
    };
  },
  async storageOf(store, name, signal) {
    const dir = store.path('landing', name);
    const isThere = await store.hdfs.stat(dir, { signal });
    return isThere && { paths: [dir], views: [], irreplaceable: 'the text of its loaded files' };
  },
};

/** The source of that name. */
export function sourceNamed(project: Project, name: string): Source {
  const node = project.nodes.get(name.toLowerCase());
  if (node && 'source' in node) return node.source as Source;
  const sources = [...project.nodes.values()]
    .filter(({ kind }) => kind === 'source')
    .map((other) => other.name);
  const hint =
    sources.length === 0
      ? ' Describe one in hql/<db>/<name>.source.yaml.'
      : suggest(name, sources) || ` The sources are ${sources.join(', ')}.`;
  throw new UsageError(`${name} is not a source.${hint}`);
}

function hasNesting({ columns, inputs }: Source): boolean {
  return [...columns, ...inputs].some(({ type, path }) => isNested(type) || path !== undefined);
}

/** Leaves out what only decides how files arrive, so that changing it converts nothing again. */
function definitionOf(source: Source): unknown {
  const columns = [source.columns, source.inputs].map((list) =>
    list.map((column) => ({ ...column, description: undefined })),
  );
  const { text_nulls, rules, slash_dates, dash_dates, decimal_mark, max_rejects, key, overlap } = source;
  return {
    columns,
    text_nulls,
    rules,
    slash_dates,
    dash_dates,
    decimal_mark,
    max_rejects,
    key,
    overlap,
    trim: source.trim,
    verbatim: source.verbatim || undefined,
  };
}
