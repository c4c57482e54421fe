import type { Answer } from './blocks/render-block.js';
import { activeNotices } from './caveats.js';
import type { Facts } from './facts.js';
import type { FetchRows } from './fetch-rows.js';
import { fitSize } from './fit-size.js';
import { renderInventory } from './inventory/render-inventory.js';
import type { Report } from './load-reports.js';
import { renderPage } from './render-page.js';
import { renderPart } from './render-part.js';

export interface BuiltReport {
  html: string;
  answers: Answer[];
  notices: string[];
  problems: string[];
}

export async function buildReport(
  reports: readonly Report[],
  facts: Facts,
  fetchRows: FetchRows,
  signal: AbortSignal,
): Promise<BuiltReport> {
  const notices = activeNotices(reports, facts);
  const context = { facts, notices, fetchRows, signal };
  const parts = await Promise.all([
    ...reports.map((report) => renderPart(report, context)),
    renderInventory(reports, context),
  ]);
  const blocks = [...parts.flatMap(({ summary }) => summary), ...parts.flatMap(({ blocks }) => blocks)];
  const title =
    reports.find((report) => report.report_title)?.report_title ?? `Report on ${facts.project.settings.name}`;
  return {
    html: await renderPage({ title, facts, notices, parts: fitSize(parts) }),
    answers: blocks.flatMap(({ answer }) => answer ?? []),
    notices: notices.map(({ label, text }) => `${label}. ${text}`),
    problems: [...new Set(blocks.flatMap(({ problem }) => problem ?? []))],
  };
}
