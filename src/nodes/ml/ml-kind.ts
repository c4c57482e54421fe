import * as z from 'zod';
import { UsageError } from '../../errors.js';
import type { NodeFile } from '../../project/node.js';
import { parseYaml, type ParsedYaml } from '../../project/parse-yaml.js';
import { describeAt } from '../../project/source-file.js';
import type { NodeKind } from '../node.js';
import { whyNotRowByRow } from './expressions.js';
import type { MlDefinition, MlFile } from './ml-node.js';
import { scalingPath } from './scaling.js';
import { applySchema, trainSchema, type ApplyFile, type TrainFile } from './spec.js';
import { checkMetric, toTrainSpec, type Fail, type TrainSpec } from './train-spec.js';

/** `<name>.ml.yaml`: trains an MLlib model in a Livy batch, or scores a table with a stored one. */
export const mlKind: NodeKind = {
  name: 'ml',
  suffix: '.ml.yaml',
  define(input): MlDefinition {
    const { name, file } = input;
    const parsed = parse(input);
    const { description, tags, audits, spark, gates, ...rest } = parsed.value;
    const at: MlFile['describeAt'] = (path, message) => describeAt(file, parsed.offsetOf(...path), message);
    const fail: Fail = (path, message) => {
      throw new UsageError(at(path, message));
    };
    const problem = rest.where && whyNotRowByRow(rest.where);
    if (problem) fail(['where'], problem);
    const spec = 'apply' in rest ? rest : toTrainSpec(rest, fail);
    gates.forEach((gate, index) => {
      if ('task' in spec) checkMetric(spec.task, gate.metric, ['gates', index, 'metric'], fail);
      if (!gate.beats_naive && (gate.min ?? gate.max ?? gate.max_decline) === undefined)
        fail(['gates', index], 'A gate needs `min`, `max`, `beats_naive` or `max_decline`.');
    });

    const ml: MlFile = { name, spec, gates, spark, describeAt: at };
    const suffixes = 'apply' in spec ? ['predictions', 'metrics'] : trainingTables(spec);
    return {
      ml,
      description,
      tags,
      audits,
      spark,
      tables: suffixes.map((suffix) => `${name}_${suffix}`),
      reads: [
        { table: spec.table, offset: parsed.offsetOf('table') },
        ...('apply' in spec ? [{ table: spec.apply, offset: parsed.offsetOf('apply') }] : []),
      ],
      revision: 1,
      kindLabel: 'Machine learning',
      hasScores: true,
      runsInBatch: true,
      definition: { spec, gates },
      async build(context) {
        if ('apply' in spec) return (await import('./build-apply.js')).buildApply({ ...ml, spec }, context);
        return (await import('./build-training.js')).buildTraining({ ...ml, spec }, context);
      },
    };
  },
  async storageOf(store, name, signal) {
    const study = scalingPath(store, name);
    const isThere = await store.hdfs.stat(study, { signal });
    return isThere && { paths: [study], views: [`${name}_scaling`] };
  },
};

/** One schema or the other, so that errors speak of the kind of file that was meant. */
function parse({ file, variables }: NodeFile): ParsedYaml<TrainFile | ApplyFile> {
  const applies = 'apply' in parseYaml(file, z.looseObject({})).value;
  return parseYaml<TrainFile | ApplyFile>(file, applies ? applySchema : trainSchema, { variables });
}

function trainingTables({ task }: TrainSpec): string[] {
  const own = { regression: [], classification: ['curves'], clustering: ['clusters'] }[task];
  return ['metrics', 'trials', 'importances', 'predictions', ...own];
}
