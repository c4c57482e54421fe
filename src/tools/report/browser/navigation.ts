import { createSlugs } from '../slug.js';

/** Gives every figure and card an address, and marks the part and the tab that are open. */
export function startNavigation(): void {
  document.querySelectorAll('#top, .screen').forEach(addAnchors);
  // The browser looked for the address before those ids were there.
  if (location.hash && !document.querySelector(':target')) location.replace(location.hash);
  addEventListener('hashchange', markOpenLinks);
  markOpenLinks();
}

function addAnchors(screen: Element): void {
  const slugOf = createSlugs(`${screen.id}-`);
  for (const title of screen.querySelectorAll(':is(figcaption, .card) > h4')) {
    const block = title.closest('figure, .card');
    if (!block) continue;
    block.id = slugOf(title.textContent);
    const link = { className: 'anchor', href: `#${block.id}`, ariaLabel: `Link to ${title.textContent}` };
    title.after(Object.assign(document.createElement('a'), link));
  }
}

function markOpenLinks(): void {
  const isAllOpen = location.hash === '#all';
  for (const link of document.querySelectorAll<HTMLAnchorElement>('nav a')) {
    const target = document.getElementById(link.getAttribute('href')?.slice(1) ?? '');
    const isOpen = isAllOpen ? target?.id === 'all' : target?.id !== 'all' && Boolean(target?.offsetParent);
    link.ariaCurrent = isOpen ? 'page' : null;
    // On a phone the bar is wider than the screen.
    if (isOpen) link.parentElement?.scrollTo({ left: link.offsetLeft - 40 });
  }
}
