import { concealEnv } from '../../env.js';
import { StatementError } from '../../sql/statement-error.js';
import { counted } from '../../wording.js';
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
  const { sql, warnings } = link.rewrite(text);
  for (const warning of warnings) output.warn(warning);
  const started = performance.now();
  let summary = 'No rows affected';
  try {
    const operation = await link.session.start(sql, { signal });
    link.variables.ran(sql);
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
  return `${count === 0 ? 'No rows' : counted(count, 'row')} selected`;
}

/** The script's line, and a caret under the place that the server names. */
function placeOf({ position }: StatementError, sql: string, origin: Origin | undefined): string | undefined {
  const lines = origin ? [`  at ${origin.file}:${origin.line + (position?.line ?? 1) - 1}`] : [];
  const text = position && sql.split('\n')[position.line - 1];
  // The server's own substitution moves the columns, and a secret should not be echoed.
  if (text && text.length < 400 && !/\$\{|password|secret/i.test(concealEnv(text))) {
    const lead = [...text].slice(0, position.column).join('');
    lines.push(`  | ${text}`, `  | ${lead.replace(/\S/gu, ' ')}^`);
  }
  return lines.join('\n') || undefined;
}
