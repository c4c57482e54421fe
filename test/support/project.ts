import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { openProject } from '../../src/run/open-project.js';

/** Opens a project of these files, for tests that need no service. */
export function projectOf(files: Record<string, string | Uint8Array>, vars?: string[]) {
  const dir = mkdtempSync(join(tmpdir(), 'farehouse-test-'));
  try {
    for (const [name, content] of Object.entries({ 'farehouse.yaml': 'name: test\n', ...files })) {
      mkdirSync(dirname(join(dir, name)), { recursive: true });
      writeFileSync(join(dir, name), content);
    }
    return openProject({ dir, vars });
  } finally {
    rmSync(dir, { recursive: true });
  }
}

/** A model's file: its settings, then its query. */
export function model(settings: string, sql: string): string {
  return `/*---\n${settings}\n---*/\n${sql}\n`;
}
