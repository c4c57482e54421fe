import type { Node } from '../../nodes/node.js';
import type { ProjectWarehouse } from '../../project-warehouse.js';
import type { RunEvent } from '../../run/result.js';
import type { Answer } from './blocks/render-block.js';
import { matching } from './dataset.js';
import { createFetcher } from './fetch-rows.js';
import { loadReports } from './load-reports.js';
import { fillWording } from './wording.js';

export interface EarlyAnswers {
  onEvent: (event: RunEvent) => void;
  /** Resolves once every answer that was begun has been given. */
  settled(): Promise<unknown>;
}

/** Follows a run, and gives each of the report's answers as soon as the run has all the tables behind it. */
export function answerEarly(
  warehouse: ProjectWarehouse<Node>,
  signal: AbortSignal,
  onAnswer: (answer: Answer) => void,
): EarlyAnswers {
  const { project, namespace } = warehouse;
  const fetchRows = createFetcher(warehouse.sql({ signal }), namespace, 1);
  const questions = loadReports(project).flatMap(({ summary, blocks, columns }) =>
    [...summary, ...blocks].flatMap(({ settings, query }) => {
      if (settings.kind !== 'answer' || !query) return [];
      const awaited = new Set(query.tables.flatMap((table) => project.publishers.get(table)?.name ?? []));
      const answer = async (): Promise<void> => {
        const data = matching(await fetchRows(query), settings.where ?? {});
        if (data.rows.length > 0)
          onAnswer({ question: settings.answer, answer: fillWording(settings.text, data, columns).text });
      };
      return { awaited, answer };
    }),
  );
  const begun: Promise<void>[] = [];
  return {
    onEvent(event) {
      if (event.type !== 'node-end' || !['built', 'unchanged'].includes(event.result.status)) return;
      for (const { awaited, answer } of questions) {
        // The report runs the same query, and says what is wrong with one that fails.
        if (awaited.delete(event.result.name) && awaited.size === 0)
          begun.push(answer().catch(() => undefined));
      }
    },
    settled: () => Promise.all(begun),
  };
}
