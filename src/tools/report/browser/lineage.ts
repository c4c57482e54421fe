import { counted, formatCount } from '../../../wording.js';
import { markup, type Markup } from '../markup.js';
import type { Size } from './lineage-layout.js';
import { drawLineage, type GraphNode } from './lineage-picture.js';
import { neighbourhoodOf, reversed, type Neighbourhood } from './neighbourhood.js';

export interface LineageData {
  nodes: GraphNode[];
  /** The node that is shown until the reader picks one. */
  first: number;
  /** In a large project: the HTML of each node's entry, as a JSON list, gzipped and in base64. */
  packed?: string;
}

const MAX_LISTED = 200;
/** For a picture that is drawn while its screen is closed, which is how it is printed. */
const PAPER = { width: 380, height: 1000 };

/** Searches the nodes, and shows the one that the address names. */
export function startLineage(explorer: HTMLElement): void {
  const { nodes, first, packed } = JSON.parse(part(explorer, 'script').textContent) as LineageData;
  const parents = nodes.map((node) => node.parents);
  const children = reversed(parents);
  const search = part<HTMLInputElement>(explorer, 'input');
  const scope = part<HTMLSelectElement>(explorer, '[name=scope]');
  const depth = part<HTMLSelectElement>(explorer, '[name=depth]');
  const picture = part(explorer, '.lineage');
  let entries: Promise<string[]> | undefined;
  let picked = first;
  let around: Neighbourhood | undefined;

  function list(): void {
    const inScope = { upstream: around?.upstream, downstream: around?.downstream }[scope.value];
    const candidates = inScope?.flatMap((index) => nodes[index] ?? []) ?? nodes;
    part(explorer, '.found').innerHTML = results(matching(candidates, search.value), nodes[picked]).html;
  }

  function show(): void {
    const named = nodes.findIndex(({ name }) => location.hash === `#node-${name}`);
    if (named >= 0) picked = named;
    const node = nodes[picked];
    if (!node) return;
    around = neighbourhoodOf(picked, parents, children, Number(depth.value));
    part(explorer, '.reach').innerHTML = reach(node, around).html;
    picture.innerHTML = drawLineage(node, nodes, around, roomIn(picture)).html;
    centre(picture, part(picture, '.picked'));
    list();
    void openEntry(picked, node);
    // On a phone the picture is between the list and the entry, and may be out of sight.
    const { top } = picture.getBoundingClientRect();
    if (named >= 0 && (top < 0 || top > innerHeight / 2)) part(explorer, '.view').scrollIntoView();
  }

  async function openEntry(index: number, { name }: GraphNode): Promise<void> {
    const entry = document.getElementById(`node-${name}`);
    explorer.querySelector('.entry.picked')?.classList.remove('picked');
    entry?.classList.add('picked');
    entry?.parentElement?.scrollTo(0, 0);
    if (entry && packed !== undefined) entry.innerHTML = (await (entries ??= unpack(packed)))[index] ?? '';
  }

  explorer.classList.add('live');
  search.addEventListener('input', list);
  search.addEventListener('keydown', ({ key }) => {
    if (key === 'Enter') explorer.querySelector<HTMLElement>('.found a')?.click();
  });
  scope.addEventListener('input', list);
  depth.addEventListener('input', show);
  addEventListener('hashchange', () => explorer.offsetParent && show());
  show();
}

function part<Part extends HTMLElement>(within: Element, selector: string): Part {
  const found = within.querySelector<Part>(selector);
  if (!found) throw new Error(`The lineage has no ${selector}.`);
  return found;
}

/** Every word must be in the node's name, kind or status. A node of just that name comes first. */
function matching(nodes: readonly GraphNode[], query: string): GraphNode[] {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  const isExact = ({ name }: GraphNode): number => Number(`.${name}`.endsWith(`.${words.join()}`));
  return nodes
    .filter(({ name, kind, status }) =>
      words.every((word) => `${name} ${kind} ${status}`.toLowerCase().includes(word)),
    )
    .sort((a, b) => isExact(b) - isExact(a));
}

function results(found: readonly GraphNode[], picked: GraphNode | undefined): Markup {
  const links = found.slice(0, MAX_LISTED).map((node) => {
    const { name, colour, status } = node;
    const badge =
      status !== 'fresh' && status !== '' && markup` <span class="badge ${status}">${status}</span>`;
    return markup`<a href="#node-${name}" class="${colour}" title="${name}" aria-current="${String(node === picked)}">${name}${badge}</a>`;
  });
  const cut = found.length > MAX_LISTED && `The first ${MAX_LISTED} of `;
  return markup`<p class="cut" role="status">${cut}${formatCount(found.length)} found</p>${links}`;
}

function reach({ name }: GraphNode, { upstream, downstream, drawn }: Neighbourhood): Markup {
  const isCut = drawn.length <= upstream.length + downstream.length;
  return markup`<code>${name}</code> reads ${counted(upstream.length, 'node')} and feeds ${formatCount(downstream.length)}, directly or not.
    ${isCut && `The nearest ${drawn.length - 1} are drawn; +n counts a node's other neighbours.`}`;
}

function roomIn({ clientWidth, clientHeight }: HTMLElement): Size {
  // On a phone the frame grows with the picture.
  return clientWidth > 0
    ? { width: clientWidth - 24, height: Math.max(clientHeight, innerHeight / 2) }
    : PAPER;
}

function centre(frame: HTMLElement, shape: Element): void {
  const outer = frame.getBoundingClientRect();
  const inner = shape.getBoundingClientRect();
  frame.scrollBy(
    inner.left + inner.width / 2 - (outer.left + outer.width / 2),
    inner.top + inner.height / 2 - (outer.top + outer.height / 2),
  );
}

async function unpack(packed: string): Promise<string[]> {
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  const text = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  return (await new Response(text).json()) as string[];
}
