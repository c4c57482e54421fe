import { ANSI, cellTexts, rowTemplate, type Format } from './format.js';

export const vertical: Format = (columns, settings) => {
  const width = Math.max(...columns.map(({ name }) => name.length)) + 2;
  const labels = columns.map(({ name }, index) => {
    const label = settings.color ? ANSI.bold + name.padEnd(width) + ANSI.normal : name.padEnd(width);
    return index > 0 ? `\n${label}` : label;
  });
  return { head: '', rows: rowTemplate(labels, cellTexts(columns, settings), '\n\n'), end: () => '' };
};
