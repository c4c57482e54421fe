import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Scaling } from '../../nodes/ml/scaling.js';
import { action, collect } from '../action.js';
import { notice, print, printJson, projectOf, withWarehouse } from '../context.js';
import { formatTable } from '../format.js';

interface ScaleOptions {
  percents: number[];
  cores?: number[];
  executors?: number[];
}

export function register(program: Command): void {
  const counts = listOf('whole numbers from 1, such as 1,2,4', (n) => Number.isInteger(n) && n > 0);
  const percents = listOf('numbers over 0 and up to 100, such as 10,50,100', (n) => n > 0 && n <= 100);
  program
    .command('scale')
    .description("time an ml node's training and inference on shares of its rows, and publish <node>_scaling")
    .argument('<node>', 'an ml node that trains, as db.name')
    .option('--percents <list>', 'the shares of its rows', percents, [10, 25, 50, 75, 100])
    .option('--cores <list>', 'repeat in local mode on each number of cores, such as 1,2', counts)
    .addOption(
      new Option('--executors <list>', 'repeat on each number of executors')
        .argParser(counts)
        .conflicts('cores'),
    )
    .option('--var <name=value>', 'set a variable (repeatable)', collect)
    .action(
      action<ScaleOptions, [string]>(async (context, name) => {
        const { measureScaling, nodeToScale } = await import('../../nodes/ml/measure-scaling.js');
        const project = await projectOf(context);
        nodeToScale(project, name);
        let last = '';
        const study = await withWarehouse(
          context,
          (warehouse) =>
            measureScaling(warehouse, name, {
              percents: context.percents,
              unit: context.executors ? 'executors' : 'cores',
              workers: context.executors ?? context.cores ?? [],
              signal: context.signal,
              onProgress: (text) => void (text !== last && notice((last = text))),
            }),
          project,
        );
        study.notes.forEach(notice);
        if (context.json) return printJson(study);
        formatTable(rowsOf(study)).forEach(print);
        notice(`Published as ${study.node}_scaling.`);
      }),
    );
}

function listOf(expected: string, isValid: (value: number) => boolean): (text: string) => number[] {
  return (text) => {
    const values = text.split(',').map(Number);
    if (!values.every(isValid)) throw new InvalidArgumentError(`Expected ${expected}.`);
    return [...new Set(values)].sort((a, b) => a - b);
  };
}

function rowsOf({ unit, points }: Scaling): string[][] {
  const metrics = Object.keys(points[0]?.metrics ?? {});
  const whole = (value: number): string => Math.round(value).toLocaleString('en-US');
  return [
    [unit, 'share', 'trained on', 'training', 'rows/s', 'scored', 'inference', 'rows/s', ...metrics],
    ...points.map((point) => [
      String(point.workers),
      `${point.percent}%`,
      whole(point.trainRows),
      `${point.trainSeconds.toFixed(1)} s`,
      whole(point.trainRowsPerSecond),
      whole(point.scoredRows),
      `${point.inferenceSeconds.toFixed(2)} s`,
      whole(point.inferenceRowsPerSecond),
      ...metrics.map((metric) => point.metrics[metric]?.toPrecision(4) ?? ''),
    ]),
  ];
}
