import { plainPath } from '../../project/hdfs-path.js';
import type { NodeDefinition, NodeKind } from '../node.js';
import { parseExternal, specSchema } from './external-spec.js';

/** `<name>.external.yaml`: files or a table that someone else writes, read where they are. */
export const externalKind: NodeKind = {
  name: 'external',
  suffix: '.external.yaml',
  schema: specSchema,
  define(input): NodeDefinition {
    const { external, common } = parseExternal(input);
    const { name, files, columns, partition } = external;
    return {
      ...common,
      tables: [name],
      reads: [],
      isInCatalog: files === undefined,
      place: files && { path: plainPath(files.location) },
      kindLabel: 'External data',
      noRollback:
        "Its rows are someone else's, and Farehouse keeps no copy. Have the owner put the earlier files back, or undo your edit, and run again.",
      revision: 1,
      // The keys that only say when a partition counts are left out, so that changing them rebuilds no reader.
      definition: { files, columns, partition: partition && [partition.by, partition.every, partition.path] },
      async observe(warehouse, signal, published) {
        const { observeExternal } = await import('./observe-external.js');
        return observeExternal(external, { warehouse, signal, published });
      },
      async analyse(context) {
        const { analyseExternal } = await import('./analyse-external.js');
        return analyseExternal(external, context);
      },
      async build(context) {
        const { buildExternal } = await import('./build-external.js');
        return buildExternal(external, context);
      },
      async openFound(context, added, kept) {
        const { openFound } = await import('./build-external.js');
        return openFound(external, context, added, kept);
      },
    };
  },
};
