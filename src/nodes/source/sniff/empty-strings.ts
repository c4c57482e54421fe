import type { Source } from '../spec/source-spec.js';
import type { TextRecord } from './read-record.js';
import type { Sniffed } from './sniff.js';

/** Whether a field has `""` from a writer that quotes only where it must, and so means an empty string by it. */
export function quotesEmptyStrings(records: readonly TextRecord[], at: number): boolean {
  return (
    records.some(({ fields, quoted }) => fields[at] === '' && quoted[at]) &&
    records.some(({ quoted }) => quoted[at] === false) &&
    !records.some(({ fields, quoted }) => quoted[at] && /^(?!null$)\w+$/i.test(fields[at] ?? ''))
  );
}

export function describeEmptyStrings({ sample, match }: Sniffed, { verbatim }: Source): string[] {
  const [column] =
    [...match.fields].find(([{ type }, at]) => type.family === 'string' && quotesEmptyStrings(sample, at)) ??
    [];
  if (verbatim || !column) return [];
  return [
    `In ${column.name}, \`""\` is read as NULL. To keep it as an empty string, set \`verbatim: true\` in the source.`,
  ];
}
