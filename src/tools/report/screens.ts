// The page holds every screen. Its styles show the one that the address points into, so links need no script.
import type { Rendered } from './blocks/render-block.js';
import { markup, type Content, type Markup } from './markup.js';
import type { Part } from './render-part.js';
import { createSlugs } from './slug.js';
import { inlineMarkup } from './wording.js';

interface Screen {
  id: string;
  title: string;
  /** It holds the blocks before the part's first heading. */
  isOpening: boolean;
  blocks: Rendered[];
}

type Link = Pick<Screen, 'id' | 'title'>;

const OPENING_TITLE = 'Findings';

/** The first screen: every part's summary, with a way into each. */
export function renderAnswers(parts: readonly Part[]): Markup {
  const summaries = parts
    .filter(({ summary }) => summary.length > 0)
    .map(({ id, title, summary, blocks }) => {
      const more = blocks.length > 0 && markup`<a class="more" href="#${id}">Findings and detail</a>`;
      return markup`<div class="summary"><div class="title"><h2>${title}</h2>${more}</div>${grid(summary)}</div>`;
    });
  return markup`<section id="top">${summaries}</section>`;
}

/** A part as a row of tabs, with a screen for each heading. */
export function renderScreens(part: Part, nextPart: Link | undefined): Markup {
  const { id, title, description } = part;
  const screens = screensOf(part);
  const tabs = screens.map((screen) => markup`<a href="#${screen.id}">${screen.title}</a>`);
  const bodies = screens.map((screen, index) => {
    const top = screen.isOpening ? briefs(part) : markup`<h3>${screen.title}</h3>`;
    const next = screens[index + 1] ?? (screens.length > 1 && nextPart);
    const onward =
      next && markup`<p class="onward"><a class="more" href="#${next.id}">Next: ${next.title}</a></p>`;
    return markup`<div class="screen" id="${screen.id}">${top}${grid(screen.blocks)}${onward}</div>`;
  });
  return markup`<section id="${id}" class="${part.blocks.length > 1 ? 'part' : 'part short'}"><h2>${title}</h2>
    ${description !== undefined && markup`<p class="lead">${inlineMarkup(description)}</p>`}
    ${tabs.length > 1 && markup`<nav class="tabs" aria-label="Screens of ${title}">${tabs}</nav>`}${bodies}</section>`;
}

function screensOf({ id, blocks }: Part): Screen[] {
  const slugOf = createSlugs(id);
  const screens: Screen[] = [];
  for (const block of blocks) {
    if (block.isHeading || screens.length === 0) {
      const title = block.isHeading ? block.title : OPENING_TITLE;
      screens.push({ id: slugOf(title), title, isOpening: !block.isHeading, blocks: [] });
    }
    if (!block.isHeading) screens.at(-1)?.blocks.push(block);
  }
  return screens;
}

/** The headlines of the part's cards, for a reader who came by a link. */
function briefs({ summary }: Part): Content {
  const items = summary.flatMap(({ brief }) => (brief ? markup`<a href="#top">${brief}</a>` : []));
  return items.length > 0 && markup`<div class="briefs">${items}</div>`;
}

function grid(blocks: readonly Rendered[]): Markup {
  const items = blocks.map((block) => (block.isHeading ? markup`<h3>${block.markup}</h3>` : block.markup));
  return markup`<div class="grid">${items}</div>`;
}
