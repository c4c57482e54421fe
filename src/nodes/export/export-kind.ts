import { resolve } from 'node:path';
import { plainPath } from '../../project/hdfs-path.js';
import type { Warehouse } from '../../warehouse/warehouse.js';
import type { NodeDefinition, NodeKind } from '../node.js';
import type { Destination } from './destination.js';
import { detailsOf } from './details.js';
import { parseExport, specSchema } from './export-spec.js';

/** `<name>.export.yaml`: a table's rows as files, at a path that never moves. */
export const exportKind: NodeKind = {
  name: 'export',
  suffix: '.export.yaml',
  schema: specSchema,
  define(input): NodeDefinition {
    const { spec, common } = parseExport(input);
    const { table, target, isLocal, format, isOneFile } = spec;
    const place = { path: isLocal ? resolve(input.dir, target) : plainPath(target), isLocal };
    const open = async (warehouse: Warehouse, signal: AbortSignal): Promise<Destination> =>
      isLocal
        ? new (await import('./local-file.js')).LocalFile(spec, place.path, warehouse, signal)
        : new (await import('./hdfs-folder.js')).HdfsFolder(spec, place.path, warehouse, signal);
    return {
      ...common,
      tables: [],
      audits: [],
      place,
      kindLabel: 'Export',
      takesAnyPeriods: !isLocal,
      mirrors: table,
      pinnedSpark: {
        // The SQL that writes text quotes its strings with backslashes, and counts on one file for each header.
        'spark.sql.parser.escapedStringLiterals': 'false',
        'spark.sql.files.maxRecordsPerFile': '0',
        // Otherwise one date before 1582 fails the whole statement.
        'spark.sql.parquet.datetimeRebaseModeInWrite': 'CORRECTED',
        'spark.sql.parquet.int96RebaseModeInWrite': 'CORRECTED',
      },
      revision: 1,
      definition: { table, target, isLocal, format, isOneFile: (isOneFile && !isLocal) || undefined },
      rowsOf: (version) => detailsOf(version)?.rows ?? 0,
      async prepare({ warehouse, signal, lock }) {
        await (await open(warehouse, signal)).clearLeftovers(lock);
      },
      async observe(warehouse, signal, published) {
        const { observeExport } = await import('./destination.js');
        return observeExport(spec, await open(warehouse, signal), warehouse.project, published);
      },
      async analyse({ warehouse, signal, report }) {
        const { observeExport } = await import('./destination.js');
        const { refusal } = await observeExport(
          spec,
          await open(warehouse, signal),
          warehouse.project,
          undefined,
        );
        if (refusal !== undefined) report(refusal);
        return {};
      },
      async build(context) {
        const { buildExport } = await import('./build-export.js');
        return buildExport(spec, await open(context.warehouse, context.signal), context);
      },
      async repair(warehouse, signal) {
        return (await open(warehouse, signal)).repair?.();
      },
      async leaveNamespace(warehouse, signal) {
        await (await open(warehouse, signal)).leaveNamespace?.();
      },
    };
  },
  async storageOf(store, name, signal) {
    const dir = store.path('exports', name);
    return (await store.hdfs.stat(dir, { signal })) && { paths: [dir], views: [] };
  },
};
