import { setMaxListeners } from 'node:events';
import { stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { UsageError } from '../../errors.js';
import type { Node } from '../../nodes/node.js';
import type { ProjectWarehouse } from '../../project-warehouse.js';
import { replaceFile } from '../../replace-file.js';
import type { Answer } from './blocks/render-block.js';
import { buildReport } from './build-report.js';
import { readFacts } from './facts.js';
import { createFetcher } from './fetch-rows.js';
import { loadReports } from './load-reports.js';

export interface ReportOptions {
  /** By default report.html in the project. */
  output?: string;
  signal?: AbortSignal;
  onProgress?: (line: string) => void;
}

export interface WrittenReport {
  /** An absolute path. */
  path: string;
  answers: Answer[];
  /** What must be said wherever the answers are shown, such as that the data is synthetic. */
  notices: string[];
  /** The errors of the blocks that could not be shown. */
  problems: string[];
}

/** Writes the report from the published tables. It takes no lock. If it throws, an earlier report stays as it was. */
export async function writeReport(
  warehouse: ProjectWarehouse<Node>,
  options: ReportOptions = {},
): Promise<WrittenReport> {
  const reports = loadReports(warehouse.project);
  const path = resolve(options.output ?? join(warehouse.project.dir, 'report.html'));
  if ((await stat(path).catch(() => undefined))?.isFile() === false) {
    throw new UsageError(`${path} is not a file. Name the file to write, such as report.html.`);
  }

  // When one query ends the report, the others are cancelled.
  const ended = new AbortController();
  const signal = AbortSignal.any([ended.signal, ...(options.signal ? [options.signal] : [])]);
  // Each request in flight listens to it, and there is one for every ml node.
  setMaxListeners(0, signal);
  try {
    options.onProgress?.('Reading the state of the warehouse');
    const facts = await readFacts(warehouse, signal);
    options.onProgress?.('Querying the tables and drawing the charts');
    const { namespace, project } = warehouse;
    const fetchRows = createFetcher(warehouse.sql({ signal }), namespace, project.settings.threads);
    const { html, ...found } = await buildReport(reports, facts, fetchRows, signal);
    signal.throwIfAborted();
    replaceFile(path, html);
    return { path, ...found };
  } finally {
    ended.abort();
  }
}
