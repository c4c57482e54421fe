import type { AuditResult } from '../../warehouse/version.js';
import type { NodeDefinition } from '../node.js';
import { lowerIsBetter } from './algorithms.js';
import { detailsOf, type Metric } from './details.js';
import type { Gate } from './spec.js';

/** The split that best speaks for a model, first. */
const SPLITS = ['test', 'later', 'scored', 'train'];

export function mainSplit(metrics: readonly Metric[]): string {
  return SPLITS.find((split) => metrics.some((metric) => metric.split === split)) ?? 'test';
}

export function formatMetric(value: number): string {
  return String(Number(value.toPrecision(4)));
}

/** Gates are judged on the scores that a version records, so an edit to one trains nothing. */
export function gateAudits(gates: readonly Gate[]): NodeDefinition['ownAudits'] {
  return {
    definition: gates,
    judge(version, replaced) {
      const metrics = detailsOf(version)?.metrics;
      const published = detailsOf(replaced)?.metrics;
      // With no model yet there is nothing to judge. But a model that passed does not give way to none.
      return metrics || published ? checkGates(gates, metrics ?? [], published) : [];
    },
  };
}

/** `published` are the metrics of the version that this one would replace. */
export function checkGates(
  gates: readonly Gate[],
  metrics: readonly Metric[],
  published: readonly Metric[] = [],
): AuditResult[] {
  return gates.map((gate) => {
    const split = gate.split ?? mainSplit(metrics);
    const pick = (list: readonly Metric[]): Metric | undefined =>
      list.find((row) => row.split === split && row.metric === gate.metric);
    const message = whyNot(gate, pick(metrics), pick(published)?.value ?? null);
    return { name: `${gate.metric}(${split})`, severity: gate.severity, passed: !message, message };
  });
}

function whyNot(gate: Gate, found: Metric | undefined, published: number | null): string | undefined {
  const value = found?.value ?? null;
  if (value === null) return 'it could not be measured';
  const naive = found?.naive_value ?? null;
  const gainOver = (other: number): number => (lowerIsBetter(gate.metric) ? other - value : value - other);
  const is = `it is ${formatMetric(value)}`;
  if (gate.min !== undefined && value < gate.min) return `${is}, under ${gate.min}`;
  if (gate.max !== undefined && value > gate.max) return `${is}, over ${gate.max}`;
  if (gate.beats_naive && naive === null) return 'there is no naive predictor to compare with';
  if (gate.beats_naive && naive !== null && gainOver(naive) <= 0)
    return `${is}, no better than the naive predictor's ${formatMetric(naive)}`;
  if (gate.max_decline !== undefined && published !== null && -gainOver(published) > gate.max_decline)
    return `${is}, and the published model's is ${formatMetric(published)}`;
  return undefined;
}
