import * as z from 'zod';
import { UsageError } from '../../errors.js';
import type { NodeFile } from '../../project/node.js';
import { parseYaml, type ParsedYaml } from '../../project/parse-yaml.js';
import { describeAt } from '../../project/source-file.js';
import type { Version } from '../../warehouse/version.js';
import type { BuildContext, Built } from '../build.js';
import type { NodeKind } from '../node.js';
import { trainedRows } from './details.js';
import { mapExpressions, readExpression, whyVolatile, withCompactSql } from './expressions.js';
import { gateAudits } from './gates.js';
import type { ApplySpec, MlDefinition, MlFile } from './ml-node.js';
import { scalingPath } from './scaling.js';
import { applySchema, trainSchema, type ApplyFile, type Fail, type Gate, type TrainFile } from './spec.js';
import { checkMetric, toTrainSpec, type TrainSpec } from './train-spec.js';

/** `<name>.ml.yaml`: trains a model in a Livy batch, or scores a table with a stored one. */
export const mlKind: NodeKind = {
  name: 'ml',
  suffix: '.ml.yaml',
  schema: z.union([trainSchema, applySchema]),
  define(input): MlDefinition {
    const { name, file } = input;
    const parsed = parse(input);
    const { description, tags, audits, spark, gates, ...written } = parsed.value;
    const at: MlFile['describeAt'] = (path, message) => describeAt(file, parsed.offsetOf(...path), message);
    const fail: Fail = (path, message) => {
      throw new UsageError(at(path, message));
    };
    const filled = mapExpressions(written, (sql, path) =>
      readExpression(sql, parsed.offsetOf(...path), input),
    );
    const spec = 'apply' in filled ? filled : toTrainSpec(filled, fail);
    validateGates(gates, spec, fail);

    const ml: MlFile = { name, spec, spark, describeAt: at };
    const tables = tableSuffixes(spec).map((suffix) => `${name}_${suffix}`);
    return {
      ml,
      description,
      tags,
      audits,
      spark,
      tables,
      reads: [
        { table: spec.table, offset: parsed.offsetOf('table') },
        ...('apply' in spec ? [{ table: spec.apply, offset: parsed.offsetOf('apply') }] : []),
      ],
      revision: 2,
      whyOutdated: (version) => whyOutdated(spec, version),
      ...('algorithm' in spec && { rowsOf: trainedRows, needsXgboost: spec.algorithm === 'xgboost' }),
      kindLabel: 'Machine learning',
      hasScores: true,
      runsInBatch: true,
      // `forbid` only decides whether the file is valid.
      definition: { ...withCompactSql(spec), forbid: undefined },
      definitionInFormat1: { spec, gates },
      volatile: whyVolatile(spec),
      ownAudits: gateAudits(gates),
      analyse: async (context) => (await import('./analyse-ml.js')).analyseMl(ml, tables, context),
      build: (context) => build(ml, context),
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

function validateGates(gates: readonly Gate[], spec: TrainSpec | ApplySpec, fail: Fail): void {
  gates.forEach((gate, index) => {
    if ('task' in spec) checkMetric(spec.task, gate.metric, ['gates', index, 'metric'], fail);
    if (!gate.beats_naive && (gate.min ?? gate.max ?? gate.max_decline) === undefined)
      fail(['gates', index], 'A gate needs `min`, `max`, `beats_naive` or `max_decline`.');
  });
}

/** Revision 1 chose among settings on `tuning_rows` alone, where a simpler model than the best one wins. */
function whyOutdated(spec: TrainSpec | ApplySpec, version: Version): string | undefined {
  const wasSampled =
    'algorithm' in spec &&
    spec.candidates.length > 1 &&
    trainedRows(version) > (spec.tuning_rows ?? Infinity);
  return wasSampled ? 'an earlier release chose its setting on a sample of its rows' : undefined;
}

function tableSuffixes(spec: TrainSpec | ApplySpec): string[] {
  if ('apply' in spec) return ['predictions', 'metrics'];
  const own = { regression: [], classification: ['curves'], clustering: ['clusters'] }[spec.task];
  return ['metrics', 'trials', 'importances', 'predictions', ...own];
}

async function build(ml: MlFile, context: BuildContext): Promise<Built> {
  const { spec } = ml;
  if ('apply' in spec) {
    const { buildApply } = await import('./build-apply.js');
    return buildApply({ ...ml, spec }, context);
  }
  const { buildTraining } = await import('./build-training.js');
  return buildTraining({ ...ml, spec }, context);
}
