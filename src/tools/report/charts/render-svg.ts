import type { Loader } from 'vega';
import type { TopLevelSpec } from 'vega-lite';
import { FarehouseError } from '../../../errors.js';
import { Markup } from '../markup.js';
import { textWidth } from './text-width.js';
import { theme } from './theme.js';

interface TextItem {
  fontSize?: number;
  limit?: number;
}

const refuse = (): Promise<never> => Promise.reject(new Error('A chart may use only the rows of its block.'));
/** Also keeps links and images out of the SVG. */
const offline: Loader = { load: refuse, sanitize: refuse, http: refuse, file: refuse };

/** Draws a Vega-Lite chart. Vega escapes the text in it. */
export async function renderSvg(spec: object): Promise<Markup> {
  const [vega, { compile }] = await Promise.all([import('vega'), import('vega-lite')]);
  (Reflect.get(vega, 'textMetrics') as { width: unknown }).width = (item: TextItem, text: unknown): number =>
    Math.min(textWidth(String(text), item.fontSize ?? 11), item.limit || Infinity);

  // Vega logs its errors and draws an empty chart, so they are collected here.
  const errors: unknown[] = [];
  const logger = vega.logger(vega.Warn, undefined, (method, _level, [message]: readonly unknown[]) => {
    if (method === 'error') errors.push(message);
    if (message === 'Loading failed') errors.push('A chart may use only the rows of its block.');
  });
  const runtime = vega.parse(compile(spec as TopLevelSpec, { config: theme, logger }).spec);
  const view = new vega.View(runtime, { renderer: 'none', loader: offline, logger });
  try {
    const svg = await view.toSVG();
    if (errors.length > 0) throw new FarehouseError(`The chart cannot be drawn. ${String(errors[0])}`);
    return new Markup(compact(svg));
  } finally {
    view.finalize();
  }
}

/** Drops what a static picture does not need. Text has no bare `<` or `>`, so only tags are touched. */
function compact(svg: string): string {
  return svg
    .replace(/<path class="(back|fore)ground"[^>]*\/>/g, (tag) => (/ (fill|stroke)="/.test(tag) ? tag : ''))
    .replace(/<[^>]+>/g, (tag) =>
      tag
        .replace(/ (class|pointer-events|aria-roledescription)="[^"]*"/g, '')
        .replace(/ (d|transform|x2|y2)="[^"]*"/g, (attribute) => attribute.replace(/(\.\d\d)\d+/g, '$1')),
    );
}
