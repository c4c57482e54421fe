import type { Token } from '../sql/tokenize.js';
import { errorAt, type SourceFile } from './source-file.js';

const MB = 1024 * 1024;

/** Far above what people write, and low enough that a stray dump or a runaway generator is refused at once. */
export const LIMITS = {
  /** Of one file, in bytes. */
  sqlBytes: 16 * MB,
  /** Of one file, or of a model's settings. */
  yamlBytes: 2 * MB,
  folderDepth: 32,
  bracketDepth: 1000,
  yamlDepth: 64,
  yamlAliases: 5000,
  /** With every alias written out. */
  yamlValues: 500_000,
} as const;

export function formatMegabytes(bytes: number): string {
  return `${Math.ceil((bytes / MB) * 10) / 10} MB`;
}

export function checkNesting(tokens: readonly Token[], file: SourceFile): void {
  let depth = 0;
  for (const { text, start } of tokens) {
    if (text === ')') depth--;
    if (text === '(' && ++depth > LIMITS.bracketDepth) {
      const message = `Brackets may be nested ${LIMITS.bracketDepth} deep, and these go deeper. Split the statement into steps.`;
      throw errorAt(file, start, message);
    }
  }
}
