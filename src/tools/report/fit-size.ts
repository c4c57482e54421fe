import { placeholder, type Rendered } from './blocks/render-block.js';
import type { Part } from './render-part.js';

/** Leaves room under 5 MB for the page's styles and scripts. */
const MAX_BYTES = 4_500_000;

/** Leaves out the largest blocks until the rest fit. */
export function fitSize(parts: readonly Part[], maxBytes = MAX_BYTES): Part[] {
  const sizes = parts
    .flatMap(({ summary, blocks }) => [...summary, ...blocks])
    .map((block) => ({ block, bytes: Buffer.byteLength(block.markup.html) }))
    .sort((a, b) => b.bytes - a.bytes);
  let total = sizes.reduce((sum, { bytes }) => sum + bytes, 0);
  const smaller = new Map<Rendered, Rendered>();
  for (const { block, bytes } of sizes) {
    if (total <= maxBytes) break;
    const text = `Left out to keep the report small: it takes ${(bytes / 1e6).toFixed(1)} MB. Give it fewer rows or columns.`;
    const { markup } = placeholder(block.title, text, 'error');
    smaller.set(block, { ...block, markup });
    total -= bytes - Buffer.byteLength(markup.html);
  }
  const fit = (blocks: Rendered[]): Rendered[] => blocks.map((block) => smaller.get(block) ?? block);
  return parts.map((part) => ({ ...part, summary: fit(part.summary), blocks: fit(part.blocks) }));
}
