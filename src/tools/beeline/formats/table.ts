import type { Settings } from '../settings.js';
import { ANSI, cellTexts, type Format } from './format.js';

/**
 * Beeline's table. It sizes the columns anew for each `incrementalBufferRows` rows, but keeps the rule and the
 * header of the first lot.
 */
export const table: Format = (columns, settings) => {
  const { showHeader, headerInterval, incremental, incrementalBufferRows, maxColumnWidth } = settings;
  const lot = incremental && incrementalBufferRows > 0 ? incrementalBufferRows : Infinity;
  const names = columns.map(({ name }) => name);
  const cells = cellTexts(columns, settings);
  const pen = createPen(settings);
  let held: string[][] = [];
  let frame: { rule: string; header: string } | undefined;
  let printed = 0;

  function flush(): string {
    const widths = names.map((name, index) => {
      const longest = held.reduce((most, row) => Math.max(most, row[index]?.length ?? 0), name.length);
      return Math.max(Math.min(longest + 1, maxColumnWidth), 0);
    });
    let text = '';
    if (!frame) {
      const labels = names.map((name, index) => centre(name, widths[index] ?? 0));
      const rule = pen.rule(widths, labels);
      frame = { rule, header: showHeader ? rule + pen.line(labels, ANSI.bold) + rule : '' };
      text = frame.header || rule;
    }
    for (const row of held) {
      if (printed > 0 && printed % headerInterval === 0) text += frame.header;
      text += pen.line(row.map((cell, index) => cell.padEnd(widths[index] ?? 0)));
      printed++;
    }
    held = [];
    return text;
  }

  return {
    head: '',
    rows(batch) {
      let text = '';
      for (const row of batch) {
        if (held.push(cells.map((cell, index) => cell(row[index] ?? null))) >= lot) text += flush();
      }
      return text;
    },
    end: () => flush() + (frame?.rule ?? ''),
  };
};

function centre(text: string, width: number): string {
  return text.padStart(Math.floor((width + text.length) / 2)).padEnd(width);
}

/** Draws lines, coloured and cut as the settings say. */
function createPen({ color, truncateTable, maxWidth }: Settings): {
  line(cells: string[], style?: string): string;
  rule(widths: number[], labels: string[]): string;
} {
  const limit = truncateTable && maxWidth > 4 ? maxWidth - 4 : Infinity;
  const paint = (style: string | undefined, text: string): string =>
    color && style ? style + text + ANSI.normal : text;
  const green = (text: string): string => paint(ANSI.green, text);
  return {
    line(cells, style) {
      if (!color && limit === Infinity) return `| ${cells.join(' | ')} |\n`;
      let text = '';
      let room = limit;
      for (const [index, part] of cells
        .flatMap((cell) => [' | ', cell])
        .slice(1)
        .entries()) {
        if (room <= 0) break;
        text += paint(index % 2 === 0 ? style : ANSI.green, part.slice(0, room));
        room -= part.length;
      }
      return `${green('| ')}${text}${green(' |')}\n`;
    },
    rule(widths, labels) {
      const dashes = widths.map((width) => '-'.repeat(width)).join('-+-');
      const length = Math.min(labels.join(' | ').length, limit);
      return `${green('+-')}${green(dashes.slice(0, length))}${green('-+')}\n`;
    },
  };
}
