import type { RunRecord } from '../../../warehouse/history.js';
import { counted, formatSeconds } from '../../../wording.js';
import { frame } from '../blocks/figure.js';
import { roundStep } from '../charts/round-step.js';
import type { Facts } from '../facts.js';
import { formatTime } from '../format-value.js';
import { markup, type Content, type Markup } from '../markup.js';
import { nodeLink } from './node-entry.js';
import { criticalPath, lanesOf, spansOf, type Span } from './run-schedule.js';

/** So many of the slowest nodes get a row of their own, and so many of those on the critical path. */
const NAMED = 10;
const MAX_LANES = 24;
/** A bar under this share of the run could not be seen. */
const MIN_SHARE = 0.001;

/** When each node of a run worked: all of them in lanes, then the critical path and the slowest by name. */
export function renderTimeline(run: RunRecord, facts: Facts): Markup {
  const spans = spansOf(run, facts.project);
  const path = criticalPath(spans, facts.project);
  const total = spans.reduce((latest, { end }) => Math.max(latest, end), run.seconds || 1);
  const critical = new Set(path);
  const bar = (span: Span): Markup => renderBar(span, total, critical.has(span));

  const lanes = lanesOf(spans.filter(({ node }) => node.seconds >= total * MIN_SHARE));
  const overview = lanes.slice(0, MAX_LANES).map((lane) => markup`<div class="lane">${lane.map(bar)}</div>`);
  const left = lanes.slice(MAX_LANES).flat().length;
  const named = new Set([...slowest(path), ...slowest(spans)]);
  const rows = spans
    .filter((span) => named.has(span))
    .map((span) => {
      const { name, seconds } = span.node;
      return markup`<div class="row${critical.has(span) && ' critical'}"><span>${facts.nodes.has(name) ? nodeLink(name) : name}</span>
        <div>${bar(span)}</div><span class="n">${formatSeconds(seconds)}</span></div>`;
    });

  const body = markup`<p class="key"><span class="critical">Critical path</span><span class="built">Built</span>
    <span class="idle">Not built</span><span class="broken">Failed</span></p>
    <div class="row axis"><span></span><div>${ticks(total)}</div></div>
    <div class="row lanes"><span>All nodes${left > 0 && ` but ${left}`}</span><div>${overview}</div></div>${rows}`;
  const title = `Timeline of the run of ${formatTime(run.startedAt)}`;
  return frame({ title, note: describe(run, path, total) }, body, 'wide timeline');
}

function slowest(spans: readonly Span[]): Span[] {
  return spans.toSorted((a, b) => b.node.seconds - a.node.seconds).slice(0, NAMED);
}

function renderBar({ node, start }: Span, total: number, isCritical: boolean): Markup {
  const { name, seconds, status } = node;
  const look = { built: 'built', failed: 'broken' }[status as string] ?? 'idle';
  return markup`<span class="bar ${look}${isCritical && ' critical'}" title="${name}: ${status}, ${formatSeconds(seconds)}"
    style="left:${percent(start / total)};width:${percent(seconds / total)}"></span>`;
}

function ticks(total: number): Content {
  const inMinutes = total > 300;
  const unit = inMinutes ? 60 : 1;
  const step = roundStep(total / unit / 6);
  // A label any nearer to the end would stick out on a phone.
  return Array.from({ length: Math.ceil((0.86 * total) / unit / step) }, (_, index) => {
    const at = Number((index * step).toPrecision(3));
    return markup`<span style="left:${percent((at * unit) / total)}">${at} ${inMinutes ? 'min' : 's'}</span>`;
  });
}

function percent(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}

function describe(run: RunRecord, path: readonly Span[], total: number): Markup {
  const seconds = path.reduce((sum, { node }) => sum + node.seconds, 0);
  const isEstimated = run.nodes.some(({ start }) => start === undefined);
  return markup`${counted(run.nodes.length, 'node')} in ${formatSeconds(total)}. The critical path, the slowest chain of nodes
    that read one another, has ${counted(path.length, 'node')} and took <strong>${formatSeconds(seconds)}</strong>.
    ${isEstimated && 'This run did not record when its nodes began, so each is drawn straight after its inputs.'}`;
}
