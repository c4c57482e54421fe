import type { YamlPath } from '../../project/parse-yaml.js';
import { METRICS, TASKS, type Task } from './algorithms.js';
import { candidatesOf } from './candidates.js';
import { namesIn } from './expressions.js';
import type { Fail, Params, TrainFile } from './spec.js';

type Settled = 'task' | 'metric' | 'split' | 'params' | 'grid' | 'quick' | 'per_algorithm';
type NotForTheDriver = 'description' | 'tags' | 'audits' | 'spark' | 'gates';

/** A training file with its defaults worked out: what the driver is sent, and what is stored with the model. */
export interface TrainSpec extends Omit<TrainFile, Settled | NotForTheDriver> {
  task: Task;
  metric: string;
  split: Required<Omit<TrainFile['split'], 'later'>> & Pick<TrainFile['split'], 'later'>;
  /** The derived columns that features need, in order. */
  derived_features: string[];
  /** Every setting to try. */
  candidates: Params[];
}

/** The names that `_predictions` gives its own columns. */
const RESERVED = ['split', 'prediction'];

export function toTrainSpec(file: Omit<TrainFile, NotForTheDriver>, fail: Fail): TrainSpec {
  const { params, grid, quick, per_algorithm, ...rest } = file;
  const task = file.task ?? TASKS[file.algorithm][0];
  const spec: TrainSpec = {
    ...rest,
    task,
    metric: file.metric ?? METRICS[task][0],
    split: {
      by: file.split.by ?? file.key,
      test: file.split.test ?? (task === 'clustering' ? 0 : 0.2),
      later: file.split.later,
    },
    derived_features: Object.keys(file.derive).filter((name) => featureSources(file).includes(name)),
    candidates: candidatesOf(file, { params, grid, quick }, per_algorithm, fail),
  };
  checkTask(spec, fail);
  checkFeatures(spec, fail);
  return spec;
}

export function featureColumns({ features }: Pick<TrainSpec, 'features'>): string[] {
  return [...new Set(Object.values(features).flat(2))];
}

/** The features' columns, and every name that those are derived from. */
export function featureSources(spec: Pick<TrainSpec, 'features' | 'derive'>): string[] {
  return featureColumns(spec).flatMap((name) => sourcesOf(name, spec.derive));
}

/** A derived column sees the table's columns and those derived above it. */
function sourcesOf(name: string, derive: TrainSpec['derive'], above = Infinity): string[] {
  const index = Object.keys(derive).indexOf(name);
  if (index < 0 || index >= above) return [name];
  return [name, ...namesIn(derive[name] ?? '').flatMap((inner) => sourcesOf(inner, derive, index))];
}

/** Each column that the spec names, with its place in the file. */
export function namedColumns(spec: TrainSpec): { name: string; path: YamlPath }[] {
  const at = (names: readonly (string | string[] | undefined)[], ...path: YamlPath) =>
    names.flatMap((entry, index) => [entry ?? []].flat().map((name) => ({ name, path: [...path, index] })));
  return [
    ...Object.entries(spec.features).flatMap(([kind, names]) => at(names, 'features', kind)),
    ...at([spec.label], 'label'),
    ...at([spec.weight], 'weight'),
    ...at(spec.key, 'key'),
    ...at(spec.naive_by, 'naive_by'),
    ...at(spec.split.by, 'split', 'by'),
    ...at([spec.split.later?.column], 'split', 'later', 'column'),
  ];
}

export function checkMetric(task: Task, metric: string, path: YamlPath, fail: Fail): void {
  if (!METRICS[task].includes(metric))
    fail(path, `The metrics of ${task} are ${METRICS[task].join(', ')}; found \`${metric}\`.`);
}

function checkTask(spec: TrainSpec, fail: Fail): void {
  const { algorithm, task } = spec;
  if (!TASKS[algorithm].includes(task))
    fail(['task'], `\`${algorithm}\` does ${TASKS[algorithm].join(' or ')}, not ${task}.`);
  checkMetric(task, spec.metric, ['metric'], fail);
  if (spec.calibrate && task !== 'classification')
    fail(['calibrate'], 'Only a classifier can be calibrated.');
  if (task !== 'clustering') {
    if (spec.label === undefined) fail([], `\`label\` is required for ${task}.`);
    return;
  }
  if (spec.label !== undefined) fail(['label'], 'Clustering has no label.');
  if (spec.naive_by.length > 0) fail(['naive_by'], 'Clustering has no naive predictor.');
  if (spec.features.target.length > 0) fail(['features', 'target'], 'Target encoding needs a label.');
}

function checkFeatures(spec: TrainSpec, fail: Fail): void {
  if (featureColumns(spec).length === 0) fail(['features'], 'List at least one feature.');
  for (const [kind, entries] of Object.entries(spec.features)) {
    const names = entries.map((entry) => [entry].flat().sort().join(', '));
    const repeat = names.findIndex((name, index) => names.indexOf(name) < index);
    if (repeat >= 0) fail(['features', kind, repeat], `\`${names[repeat]}\` is listed twice.`);
  }
  const forbidden = [...spec.forbid, spec.label];
  for (const { name, path } of namedColumns(spec)) {
    if (RESERVED.includes(name) || name.startsWith('__'))
      fail(path, `The name \`${name}\` is reserved. Copy the column under another name with \`derive\`.`);
    const leak = sourcesOf(name, spec.derive).find((source) => forbidden.includes(source));
    if (path[0] !== 'features' || leak === undefined) continue;
    const what = leak === spec.label ? 'the label' : 'forbidden';
    fail(
      path,
      `\`${name}\` cannot be a feature: it ${leak === name ? 'is' : `is made from \`${leak}\`, which is`} ${what}.`,
    );
  }
}
