import { quoteIdentifier, quoteTable } from '../../../sql/quote.js';
import { findReferences } from '../../../sql/references.js';
import { tokenize } from '../../../sql/tokenize.js';
import { COMMANDS } from '../commands.js';
import { OUTPUT_FORMATS } from '../settings.js';
import type { Shell } from '../shell.js';

const KEYWORDS =
  `alter and as between by case cast columns create cross database databases describe distinct drop
  else end except exists explain extended from full group having inner insert intersect into join lateral left like
  limit location not null order outer over overwrite partition right select show table tables then union use using
  values view when where window with`.split(/\s+/);

/** A Tab should not freeze the prompt. */
const LOOKUP_MS = 5000;

/** Completes commands, keywords, databases, tables and columns. It asks the server only for what a Tab needs. */
export class Completer {
  private readonly answers = new Map<string, Promise<string[]>>();

  constructor(private readonly shell: Shell) {}

  /** After a statement, which may have changed the catalog or the current database. */
  forget(): void {
    this.answers.clear();
  }

  /** `before` is the line up to the cursor; `statement` is all of the statement so far. */
  async complete(before: string, statement: string): Promise<[matches: string[], word: string]> {
    const word = /(?:^!)?[\w.]*$/.exec(before)?.[0] ?? '';
    const candidates = await this.candidates(word, before, statement);
    const matches = candidates
      .filter((name) => name.toLowerCase().startsWith(word.toLowerCase()))
      .map((name) => word + (/^[A-Z]{2,}$/.test(word) ? name.toUpperCase() : name).slice(word.length));
    return [[...new Set(matches)].sort(), word];
  }

  private async candidates(word: string, before: string, statement: string): Promise<string[]> {
    if (word.startsWith('!')) return Object.keys(COMMANDS).map((name) => `!${name}`);
    if (/^!(?:set\s+)?outputformat\s/i.test(before)) return [...OUTPUT_FORMATS];
    if (before.startsWith('!set ')) return Object.keys(this.shell.settings);

    const ofProject = this.shell.link?.destination.project?.databases ?? [];
    const databases = [...ofProject, ...(await this.names('show databases'))];
    const qualifier = word.slice(0, Math.max(word.lastIndexOf('.'), 0));
    if (qualifier !== '') {
      const names = databases.includes(qualifier.toLowerCase())
        ? await this.names(`show tables in ${quoteIdentifier(qualifier)}`)
        : await this.columns(statement);
      return names.map((name) => `${qualifier}.${name}`);
    }
    if (/\buse\s+\w*$/i.test(before)) return databases;
    if (/(?:^!\w+|\b(?:from|join|into|table|describe|desc))\s+\w*$/i.test(before)) {
      return [...databases.map((name) => `${name}.`), ...(await this.names('show tables'))];
    }
    return [...(await this.columns(statement)), ...(word === '' ? [] : KEYWORDS)];
  }

  private async columns(statement: string): Promise<string[]> {
    const tables = findReferences(tokenize(statement)).filter(({ role }) => role === 'table');
    const names = [];
    for (const { parts } of tables.filter(({ parts }) => parts.every(Boolean))) {
      names.push(...(await this.names(`show columns in ${quoteTable(parts.join('.'))}`)));
    }
    return names;
  }

  /** The names that a `show` statement lists. If it fails there is nothing to offer. */
  private names(sql: string): Promise<string[]> {
    const ask = async (): Promise<string[]> => {
      const link = this.shell.current();
      const { columns, rows } = await link.session.query(link.rewrite(sql).sql, {
        signal: AbortSignal.timeout(LOOKUP_MS),
      });
      const index = Math.max(
        columns.findIndex(({ name }) => name === 'tableName'),
        0,
      );
      return rows.map((row) => String(row[index]));
    };
    const answer = this.answers.get(sql) ?? ask().catch(() => []);
    this.answers.set(sql, answer);
    return answer;
  }
}
