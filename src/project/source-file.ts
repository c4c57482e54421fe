import { UsageError } from '../errors.js';

export interface SourceFile {
  /** Relative to the project, with forward slashes. */
  path: string;
  /** Without a BOM, and with LF line ends. */
  text: string;
}

/** How much of a long line is shown on either side of the place. */
const SHOWN = 200;

/** `file:line:column  message`, then the line with a caret under the place. */
export function describeAt(file: SourceFile, offset: number, message: string): string {
  const before = file.text.slice(0, offset).split('\n');
  const line = String(before.length);
  const lead = before.at(-1) ?? '';
  const rest = file.text.slice(offset, offset + SHOWN + 1).replace(/\n[^]*/, '');
  const shownLead = lead.length > SHOWN ? `…${lead.slice(-SHOWN)}` : lead;
  const shownRest = rest.length > SHOWN ? `${rest.slice(0, SHOWN)}…` : rest;
  return [
    `${file.path}:${line}:${lead.length + 1}  ${message}`,
    `  ${line} | ${shownLead}${shownRest}`,
    `  ${' '.repeat(line.length)} | ${shownLead.replace(/[^\t]/g, ' ')}^`,
  ].join('\n');
}

export function errorAt(file: SourceFile, offset: number, message: string): UsageError {
  return new UsageError(describeAt(file, offset, message));
}
