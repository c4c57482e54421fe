import { isTransient, messageOf } from '../../../errors.js';
import { absences, renderBadges, warningsFor, type ActiveNotice } from '../caveats.js';
import { columnOf, groupBy, matching, withoutColumns, type Dataset } from '../dataset.js';
import type { Facts } from '../facts.js';
import type { FetchRows } from '../fetch-rows.js';
import type { Block } from '../load-reports.js';
import { markup, type Content, type Markup } from '../markup.js';
import type { BlockOf, BlockSettings, ColumnStyles } from '../report-schema.js';
import { fillTemplate, fillWording, conditionColumns } from '../wording.js';
import { chartFigure, frame, tableFigure } from './figure.js';
import { MAX_PICKER_ROWS, renderPicker } from './picker.js';

export interface BlockContext {
  facts: Facts;
  notices: readonly ActiveNotice[];
  fetchRows: FetchRows;
  signal: AbortSignal;
}

export interface Answer {
  question: string;
  answer: string;
}

export interface Rendered {
  title: string;
  markup: Markup;
  /** It opens a new screen. */
  isHeading?: boolean;
  /** A card in short, for the first screen of its part. */
  brief?: Markup;
  answer?: Answer;
  /** Why it could not be shown, when that is the author's to mend. */
  problem?: string;
}

type DataBlock = Exclude<BlockSettings, { kind: 'heading' | 'models' }>;

const MAX_REPEATS = 24;
const NO_ROWS: Dataset = { columns: [], rows: [] };

export function renderDataBlock(
  block: DataBlock,
  { query, place }: Block,
  styles: ColumnStyles,
  context: BlockContext,
): Promise<Rendered> {
  const { facts, notices, fetchRows } = context;
  const tables = query?.tables ?? [];
  const badges = renderBadges(tables, facts, notices);
  const title = titleOf(block);
  // Where there are no figures, no notice about them applies.
  const warnings = renderBadges(tables, facts, []);
  const instead = (text: string, className: string): Rendered => ({
    ...placeholder(title, text, className, warnings),
    ...((block.kind === 'answer' || block.kind === 'finding') &&
      card(block.kind, title, undefined, markup`<span class="${className}">${text}</span>`, warnings)),
    answer: block.kind === 'answer' ? { question: title, answer: text } : undefined,
  });

  return guarded(place, context, instead, async () => {
    const missing = absences(tables, facts);
    const maxRows = block.kind === 'picker' ? MAX_PICKER_ROWS : undefined;
    const canRun = query && missing.every(({ isPublished }) => isPublished);
    const data = canRun ? matching(await fetchRows(query, maxRows), block.where ?? {}) : NO_ROWS;
    if (query && data.rows.length === 0) {
      const isUnbuilt = missing.some(({ reason }) => reason.endsWith('not been built.'));
      const words = [!isUnbuilt && block.empty, missing[0]?.reason].filter(Boolean);
      return instead(words.join(' ') || 'There are no rows.', 'absent');
    }
    if (block.kind === 'picker') return { title, markup: renderPicker(block, data, styles, badges) };
    if (block.kind === 'table' || block.kind === 'chart')
      return { title, markup: await figures(block, data, styles, badges) };

    const words = fillWording(block.text, data, styles);
    if (block.kind === 'text')
      return { title, markup: markup`<p class="text">${words.markup} ${badges}</p>` };
    const headline = block.headline && fillWording(block.headline, data, styles).markup;
    const answer = [words.text, ...warningsFor(tables, facts).map(({ text }) => text)].join(' ');
    return {
      ...card(block.kind, title, headline, words.markup, badges),
      answer: block.kind === 'answer' ? { question: title, answer } : undefined,
    };
  });
}

/** A failure spoils only its own block. A lost service or an interrupt would spoil them all, so it ends the report. */
export async function guarded(
  place: string,
  { signal }: BlockContext,
  instead: (text: string, className: string) => Rendered,
  render: () => Promise<Rendered>,
): Promise<Rendered> {
  try {
    return await render();
  } catch (error) {
    signal.throwIfAborted();
    if (isTransient(error)) throw error;
    const message = messageOf(error).slice(0, 2000);
    const problem = message.startsWith(place.replace(/\d+$/, '')) ? message : `${place}  ${message}`;
    return { ...instead(`This could not be worked out.\n${problem}`, 'error'), problem };
  }
}

export function heading(title: string): Rendered {
  return { title, markup: markup`${title}`, isHeading: true };
}

export function placeholder(title: string, text: string, className: string, badges?: Content): Rendered {
  const body = markup`<p class="${className}">${text}</p>`;
  return {
    title,
    markup: title ? frame({ title, badges }, body, 'half') : markup`<div class="text">${body}${badges}</div>`,
  };
}

function card(
  kind: 'answer' | 'finding',
  title: string,
  headline: Markup | undefined,
  text: Markup,
  badges: Content,
): Rendered {
  return {
    title,
    markup: markup`<article class="card ${kind}"><h4>${title}</h4>
      ${headline && markup`<p class="headline">${headline}</p>`}<p>${text}</p><div>${badges}</div></article>`,
    brief: headline && markup`<span>${title}</span><strong>${headline}</strong><span>${badges}</span>`,
  };
}

async function figures(
  block: BlockOf<'table' | 'chart'>,
  all: Dataset,
  styles: ColumnStyles,
  badges: Content,
): Promise<Markup> {
  const each = block.each === undefined ? undefined : columnOf(all, block.each).name;
  const groups = [...groupBy(all.rows, (row) => each && row[each]).values()];
  const plotted =
    block.kind === 'chart' ? [block.x, block.y, block.color, block.size].map((one) => one?.field) : [];
  const hidden = [each ?? '', ...conditionColumns(block.note)].filter((name) => !plotted.includes(name));
  const drawn: Content[] = [];
  for (const rows of groups.slice(0, MAX_REPEATS)) {
    const data = { ...all, rows };
    const figure = {
      title: fillTemplate(block.kind === 'table' ? block.table : block.chart, data, styles).text,
      note: block.note && fillWording(block.note, data, styles).markup,
      data: withoutColumns(data, hidden),
      badges,
      styles,
      limit: block.limit,
    };
    drawn.push(block.kind === 'table' ? tableFigure(figure) : await chartFigure(figure, block));
  }
  const left = groups.length - drawn.length;
  return markup`${drawn}${left > 0 && markup`<p class="text cut">${left} more like these are left out.</p>`}`;
}

function titleOf(block: DataBlock): string {
  if (block.kind === 'text') return '';
  const title = { answer: '', finding: '', table: '', chart: '', picker: '', ...block }[block.kind];
  return title.replace(/\{\w+(:[^{}]+)?\}/g, '…');
}
