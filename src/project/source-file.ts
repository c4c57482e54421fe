import { UsageError } from '../errors.js';

export interface SourceFile {
  /** Relative to the project, with forward slashes. */
  path: string;
  /** Without a BOM, and with LF line ends. */
  text: string;
}

/** `file:line:column  message`, then the line with a caret under the place. */
export function describeAt(file: SourceFile, offset: number, message: string): string {
  const before = file.text.slice(0, offset).split('\n');
  const lead = before.at(-1) ?? '';
  const line = String(before.length);
  return [
    `${file.path}:${line}:${lead.length + 1}  ${message}`,
    `  ${line} | ${file.text.split('\n')[before.length - 1] ?? ''}`,
    `  ${' '.repeat(line.length)} | ${lead.replace(/[^\t]/g, ' ')}^`,
  ].join('\n');
}

export function errorAt(file: SourceFile, offset: number, message: string): UsageError {
  return new UsageError(describeAt(file, offset, message));
}
