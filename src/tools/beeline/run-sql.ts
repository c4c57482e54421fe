import { StatementError } from '../../sql/statement-error.js';
import { Reported } from './output.js';
import type { Shell } from './shell.js';

/** Where a statement starts in a script. */
export interface Origin {
  file: string;
  line: number;
}

export async function runSql(shell: Shell, text: string, origin?: Origin): Promise<void> {
  const { output, settings, signal } = shell;
  const link = shell.current();
  const sql = link.rewrite(text);
  for (const name of link.undefinedVariables(sql)) {
    output.warn(`\${${name}} is not defined, so the server replaces it with nothing.`);
  }
  const started = performance.now();
  let summary = 'No rows affected';
  try {
    const operation = await link.session.start(sql, { signal });
    link.ran(sql);
    if (operation.columns.length === 0) await operation.close();
    else summary = selected(await shell.print(operation));
  } catch (error) {
    if (!(error instanceof StatementError)) throw error;
    output.failure(error, placeOf(error, sql, origin));
    throw new Reported();
  }
  const seconds = Math.round(performance.now() - started) / 1000;
  output.notice(`${summary} ${settings.showElapsedTime ? `(${seconds} seconds)` : ''}`);
}

function selected(count: number): string {
  // By hand, since loading Intl would show in the time of a small query.
  const number = count === 0 ? 'No' : String(count).replace(/\B(?=(?:\d{3})+$)/g, ',');
  return `${number} ${count === 1 ? 'row' : 'rows'} selected`;
}

/** The script's line, and a caret under the place that the server names. */
function placeOf({ position }: StatementError, sql: string, origin: Origin | undefined): string | undefined {
  const lines = origin ? [`  at ${origin.file}:${origin.line + (position?.line ?? 1) - 1}`] : [];
  const text = position && sql.split('\n')[position.line - 1];
  // The server's own substitution moves the columns, and a secret should not be echoed.
  if (text && text.length < 400 && !/\$\{|password|secret/i.test(text)) {
    const lead = [...text].slice(0, position.column).join('');
    lines.push(`  | ${text}`, `  | ${lead.replace(/\S/gu, ' ')}^`);
  }
  return lines.join('\n') || undefined;
}
