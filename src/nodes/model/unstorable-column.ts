import { isSignificant, keywordOf, nameOf, type Token } from '../../sql/tokenize.js';
import type { Column } from '../../warehouse/version.js';

const ENDS_SELECT_LIST = new Set('from where union intersect except minus limit'.split(' '));
const UNNAMED_IN_VIEW = 'Each column of a view needs a name. Give this one an alias, as in `... as total`.';

/** Whether the server's refusal to create a table may be about the name or type of one column. */
export function isAboutAColumn(message: string): boolean {
  return /UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE|COLUMN_ALREADY_EXISTS|VIEW_WITHOUT_ALIAS|INVALID_HIVE_COLUMN_NAME|column whose name contains|\bVOID\b/.test(
    message,
  );
}

/** The first column of a query that no table can hold: where the query makes it, and the cure. `refusal` is the server's. */
export function findUnstorableColumn(
  columns: readonly Column[],
  query: readonly Token[],
  refusal = '',
): { offset: number; message: string } | undefined {
  const tokens = query.filter(isSignificant);
  const seen = new Set<string>();
  for (const [index, column] of columns.entries()) {
    const name = column.name.toLowerCase();
    const isUnnamed = refusal.includes(`an alias for the expression "${column.name}"`);
    const message = isUnnamed ? UNNAMED_IN_VIEW : problemOf(column, seen.has(name));
    if (message !== undefined) return { offset: locate(tokens, name, index, columns.length), message };
    seen.add(name);
  }
  return undefined;
}

function problemOf({ name, type }: Column, isRepeated: boolean): string | undefined {
  if (type === 'void')
    return `The column \`${name}\` is a NULL with no type, which a table cannot store. Give it one, as in \`cast(null as string)\`.`;
  if (/[<,:]void[>,]/.test(type))
    return `The column \`${name}\` has the type ${type}: part of it is a NULL with no type, which a table cannot store. Cast it, as in \`cast(null as string)\` or \`cast(array() as array<string>)\`.`;
  if (type === 'interval')
    return `The column \`${name}\` is an interval of months and days together, which a table cannot store. Cast it to a string, or store its parts as numbers.`;
  if (name.includes(','))
    return `This column would be named \`${name}\`, and a table cannot have a comma in a column's name. Give it an alias, as in \`... as total\`.`;
  return isRepeated
    ? `Two columns are named \`${name}\`. Give one of them another alias, or leave it out.`
    : undefined;
}

/** By its position in the select list; or, where a `*` hides that, by its name. */
function locate(tokens: readonly Token[], name: string, index: number, count: number): number {
  const items = selectItems(tokens);
  const byPosition = items.length === count && !items.some((item) => item.at(-1)?.text === '*');
  const alias = tokens.find((token, at) => nameOf(token) === name && keywordOf(tokens[at - 1]) === 'as');
  const spelled = items.find((item) => squeeze(item.map(({ text }) => text).join('')) === squeeze(name));
  const token = byPosition ? items[index]?.[0] : (alias ?? spelled?.[0] ?? items[0]?.[0]);
  return (token ?? tokens[0])?.start ?? 0;
}

function squeeze(text: string): string {
  return text.replace(/[\s'"`]/g, '').toLowerCase();
}

/** The tokens of each item of the outermost select list. */
function selectItems(tokens: readonly Token[]): Token[][] {
  const items: Token[][] = [];
  let depth = 0;
  for (const [at, token] of tokens.entries()) {
    const word = depth === 0 ? keywordOf(token) : '';
    const isClause =
      ENDS_SELECT_LIST.has(word) && !['.', 'as', 'distinct'].includes(keywordOf(tokens[at - 1]));
    if (items.length > 0 && isClause) break;
    if (word === (items.length === 0 ? 'select' : ',')) items.push([]);
    else items.at(-1)?.push(token);
    if (token.text === '(') depth++;
    if (token.text === ')') depth--;
  }
  return items;
}
