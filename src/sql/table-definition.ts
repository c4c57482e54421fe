import { isSignificant, keywordOf, nameOf, type Token } from './tokenize.js';

/** What a `create table`, `create view` or `alter ... add columns` statement says of its columns. */
export interface TableDefinition {
  /** In order, with the partition columns last. A view's list, for one, gives no types. */
  columns: { name: string; type: string | undefined }[];
  /** The query that fills or defines it. */
  query: string | undefined;
}

const STARTS_QUERY = new Set(['select', 'with', 'values', 'from', 'table', '(']);
const ENDS_TYPE = new Set(['comment', 'not', 'default', 'generated', 'first', 'after']);

export function readTableDefinition(all: readonly Token[]): TableDefinition {
  const tokens = all.filter(isSignificant);
  const word = (at: number): string => keywordOf(tokens[at]);
  const definition: TableDefinition = { columns: [], query: undefined };
  const afterName = endOfName(tokens);
  for (let at = afterName; at < tokens.length; at++) {
    const first = tokens[at];
    const isQuery = word(at) === 'select' || (word(at - 1) === 'as' && STARTS_QUERY.has(word(at)));
    if (first && isQuery) return { ...definition, query: textOf(all.slice(all.indexOf(first))) };
    if (word(at) !== '(') continue;
    const items = listAt(tokens, at);
    const isOwnList = at === afterName || (word(at - 2) === 'add' && word(at - 1).startsWith('column'));
    if (isOwnList) definition.columns.push(...items.map(toColumn));
    if (word(at - 2) === 'partitioned')
      definition.columns.push(...items.map(toColumn).filter(({ type }) => type !== undefined));
    at += items.reduce((count, item) => count + item.length + 1, 0);
  }
  return definition;
}

function endOfName(tokens: readonly Token[]): number {
  const words = tokens.map(keywordOf);
  let at = words.findIndex((word) => word === 'table' || word === 'view') + 1;
  if (words[at] === 'if') at += 3;
  while (words[at + 1] === '.') at += 2;
  return at + 1;
}

/** The items between the bracket that opens here and its partner. */
function listAt(tokens: readonly Token[], open: number): Token[][] {
  const items: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens.slice(open + 1)) {
    const word = keywordOf(token);
    if (word === ')' && depth <= 0) break;
    if (word === ',' && depth === 0) items.push([]);
    else items.at(-1)?.push(token);
    if (word === '(' || word === '<') depth++;
    if (word === ')' || word === '>') depth--;
  }
  return items;
}

function toColumn([name, ...rest]: readonly Token[]): TableDefinition['columns'][number] {
  const closed = rest.findLastIndex((token) => keywordOf(token) === '>');
  const end = rest.findIndex((token, at) => at > closed && ENDS_TYPE.has(keywordOf(token)));
  const type = end < 0 ? rest : rest.slice(0, end);
  const isTyped = type[0]?.kind === 'word';
  return { name: nameOf(name) ?? '', type: isTyped ? type.map(({ text }) => text).join(' ') : undefined };
}

function textOf(tokens: readonly Token[]): string {
  return tokens.map(({ text }) => text).join('');
}
