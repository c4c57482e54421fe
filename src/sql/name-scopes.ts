import type { WordAt } from './object-names.js';
import { nameOf, type Token } from './tokenize.js';

/** One pair of brackets, or the statement itself. */
interface Scope {
  /** What a comma separates here. */
  list: 'tables' | 'ctes' | 'rows' | 'other';
  /** Inside `extract(... from ...)` and its like, `from` names no table. */
  isCall: boolean;
  ctes: Set<string>;
  /** A CTE is not visible in its own body. */
  defining?: string;
}

const CALLS_WITH_FROM = new Set(['extract', 'trim', 'substring', 'substr', 'overlay']);
const ENDS_FROM = new Set('where having limit union intersect except minus select by ;'.split(' '));
const STARTS_QUERY = new Set(['select', 'with', 'from', 'values', 'table']);
const NOT_A_CTE = new Set(['rollup', 'cube', 'serdeproperties', 'dbproperties']);

/** Follows a statement from left to right, to know where a table may stand and which CTEs are visible there. */
export class NameScopes {
  private readonly outermost: Scope = { list: 'other', isCall: false, ctes: new Set() };
  private readonly nested: Scope[] = [];
  private readonly isQuery: boolean;
  private relationAt = -1;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly word: WordAt,
  ) {
    this.isQuery = STARTS_QUERY.has(word(0)) || word(0) === '(';
  }

  get inQuery(): boolean {
    return this.isQuery || this.nested.length > 0;
  }

  /** Whether a table, or something in its place, must start here. */
  expectsRelation(at: number): boolean {
    return at === this.relationAt;
  }

  /** Whether the word here is a keyword that begins something in a table's place. */
  opensRelation(at: number): boolean {
    return STARTS_QUERY.has(this.word(at)) || this.word(at) === 'lateral';
  }

  hasCte(name: string | undefined): boolean {
    return name !== undefined && [this.outermost, ...this.nested].some(({ ctes }) => ctes.has(name));
  }

  /** Takes in a token that is no reference. */
  pass(at: number): void {
    const scope = this.nested.at(-1) ?? this.outermost;
    const here = this.word(at);
    const before = this.word(at - 1);
    if (here === '(') this.open(at);
    else if (here === ')') this.nested.pop();
    else if (scope.list === 'ctes' && (before === 'with' || before === ','))
      scope.defining = nameOf(this.tokens[at]);
    else if (before !== '.') this.passKeyword(at, scope);
  }

  private open(at: number): void {
    const isRelation = this.expectsRelation(at);
    const before = this.word(at - 1);
    const isTableArgument = before === 'table' && this.word(at + 2) === '.';
    this.nested.push({
      list: isRelation ? 'tables' : 'other',
      isCall: CALLS_WITH_FROM.has(before),
      ctes: new Set(),
    });
    if (isRelation || isTableArgument) this.relationAt = at + 1;
  }

  private passKeyword(at: number, scope: Scope): void {
    if (scope.list === 'ctes') endCte(scope, this.word(at));
    if (this.precedesRelation(at, scope)) this.relationAt = at + 1;
    scope.list = this.listAfter(at, scope);
  }

  private precedesRelation(at: number, scope: Scope): boolean {
    const here = this.word(at);
    if (here === ',') return scope.list === 'tables';
    if (here === 'lateral') return this.expectsRelation(at) && this.word(at + 1) !== 'view';
    if (here === 'table') return this.expectsRelation(at) || at === 0;
    return this.beginsTables(at, scope);
  }

  private beginsTables(at: number, scope: Scope): boolean {
    const { word } = this;
    if (word(at) !== 'from') return word(at) === 'join';
    const isComparison = word(at - 1) === 'distinct' && ['is', 'not'].includes(word(at - 2));
    return !scope.isCall && !isComparison && word(0) !== 'show';
  }

  private listAfter(at: number, scope: Scope): Scope['list'] {
    const { word } = this;
    const here = word(at);
    if (this.beginsTables(at, scope)) return 'tables';
    if (here === 'lateral' && word(at + 1) === 'view') return 'other';
    if (here === 'values' && this.expectsRelation(at)) return 'rows';
    if (here === 'with' && !NOT_A_CTE.has(word(at + 1))) return 'ctes';
    if (ENDS_FROM.has(here) || (here === 'window' && word(at + 2) === 'as')) return 'other';
    const namesRows = here === 'as' || (word(at - 1) === ')' && here !== ',');
    return scope.list === 'rows' && namesRows ? 'tables' : scope.list;
  }
}

/** A comma ends one CTE, and the statement's own first word ends the last. */
function endCte(scope: Scope, word: string): void {
  const endsList = word === 'insert' || STARTS_QUERY.has(word);
  if (word !== ',' && !endsList) return;
  if (scope.defining !== undefined) scope.ctes.add(scope.defining);
  if (endsList) scope.list = 'other';
}
