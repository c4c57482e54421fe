import { Document } from 'yaml';
import type { InferredColumn } from './infer-columns.js';
import type { Setting } from './sample.js';

export type WrittenColumn = InferredColumn & { required?: boolean };

/** A source's file as a person would write it: a line to a column, with each comment above its line. */
export function sourceYaml(
  remarks: readonly string[],
  columns: readonly WrittenColumn[],
  settings: readonly Setting[],
): string {
  return [
    ...remarks.map((remark) => commentLine(remark, '')),
    'columns:',
    ...columns.flatMap((column) => entry('  ', column.name, specOf(column), column.comment)),
    ...settings.flatMap(({ key, value, comment }) => entry('', key, value, comment)),
    '',
  ].join('\n');
}

function specOf({ type, required, aliases, path, isFromPath }: WrittenColumn): unknown {
  const keys = {
    required,
    aliases: aliases.length > 0 ? aliases : undefined,
    path,
    from_path: isFromPath || undefined,
  };
  return Object.values(keys).some(Boolean) ? { type: type.sql, ...keys } : type.sql;
}

function entry(indent: string, key: string, value: unknown, comment: string | undefined): string[] {
  const line = `${indent}${inline(key)}: ${inline(value)}`;
  return comment === undefined ? [line] : [commentLine(comment, indent), line];
}

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  if (typeof value === 'object' && value !== null) {
    const given = Object.entries(value).filter(([, inner]) => inner !== undefined);
    return `{ ${given.map(([key, inner]) => `${key}: ${inline(inner)}`).join(', ')} }`;
  }
  if (typeof value === 'string' && /[\p{C}\u2028\u2029]/u.test(value)) return JSON.stringify(value);
  // As an item of a list, so that it is quoted for any place.
  const list = new Document([value], { flow: true });
  return list.toString({ singleQuote: true, lineWidth: 0, flowCollectionPadding: false }).trim().slice(1, -1);
}

function commentLine(text: string, indent: string): string {
  return `${indent}# ${text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ')}`;
}
