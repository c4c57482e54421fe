import type { Token } from '../sql/tokenize.js';
import { variablesInNames } from '../sql/variable-names.js';
import type { FillContext } from './fill-variables.js';
import { errorAt } from './source-file.js';
import { isNumber, type VarValue } from './var-value.js';

/** Not after a letter, as in the Java class `Map$Entry`, nor after a backslash. */
const SHELL_VARIABLE = /(?<![\\\p{L}\p{N}])\$([A-Za-z_]\w*|\(date\b[^)]*\))/u;
const TEMPLATE = /\{\{\s*[A-Za-z_][^{}]*\}\}/;

/** A variable becomes a literal, so only a number can be part of a table's name, as in `logs.part_${n}`. */
export function refuseVariableTables(written: readonly Token[], { file, variables }: FillContext): void {
  const valueOf = ({ text }: Token): VarValue | undefined =>
    variables.values[text.replace(/^\$\{(hivevar:)?|\}$/g, '')];
  const misused = variablesInNames(written).find((token) => !isNumber(valueOf(token)));
  if (!misused) return;
  throw errorAt(
    file,
    misused.start,
    'A variable is a value, and cannot name a table or a database. A model is one SELECT that names its tables as `db.name`, so that Farehouse can see what it reads. For another copy of the databases, use --namespace.',
  );
}

/** Warns of strings that Spark accepts, and reads otherwise than their author is likely to expect. */
export function warnOfStrings(written: readonly Token[], { file, variables }: FillContext): void {
  for (const [at, token] of written.entries()) {
    if (token.kind !== 'string') continue;
    const pitfall = doubledQuote(token, written[at + 1]) ?? leftoverPlaceholder(token);
    if (pitfall) variables.warn(file, token.start + pitfall.at, pitfall.message);
  }
}

interface Pitfall {
  /** The offset in the string. */
  at: number;
  message: string;
}

function doubledQuote({ text }: Token, next: Token | undefined): Pitfall | undefined {
  const quote = text.slice(-1);
  if (next?.kind !== 'string' || !next.text.startsWith(quote)) return undefined;
  return {
    at: text.length - 1,
    message: `Spark 3 reads ${quote}${quote} as the end of one string and the start of the next, and joins the two without the quote. To keep it, write \\${quote}.`,
  };
}

function leftoverPlaceholder({ text }: Token): Pitfall | undefined {
  if (/^r/i.test(text)) return undefined;
  const cure = (name: string): string =>
    `Write \${${name}}, and set it under \`vars\` in farehouse.yaml or with --var.`;
  const shell = SHELL_VARIABLE.exec(text);
  if (shell) {
    const name = /^\$(\w+)$/.exec(shell[0])?.[1] ?? 'name';
    const message = `${shell[0]} looks like a shell variable, but no shell reads this file, so it stays as text. ${cure(name)} If the text is meant, write \\$.`;
    return { at: shell.index, message };
  }
  const template = TEMPLATE.exec(text);
  if (!template) return undefined;
  const message = `${template[0]} looks like Jinja, but this file is no template, so it stays as text. ${cure('name')} If the text is meant, write {\\{.`;
  return { at: template.index, message };
}
