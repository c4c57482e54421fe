import { Composer, isAlias, isCollection, isMap, isNode, isPair, isScalar, Lexer, Parser } from 'yaml';
import type { CST, Document, YAMLError, YAMLMap } from 'yaml';
import { formatCount } from '../wording.js';
import { formatMegabytes, LIMITS } from './limits.js';
import { errorAt, type SourceFile } from './source-file.js';

/** Makes the error for a problem at an offset in the YAML. */
type Refuse = (offset: number, message: string) => Error;

/** The YAML in a range of a file, if it is well formed and within the limits. Its offsets start at the range. */
export function readYaml(file: SourceFile, { start, end }: { start: number; end: number }): Document {
  const text = file.text.slice(start, end);
  const refuse: Refuse = (offset, message) => errorAt(file, start + offset, message);
  if (text.length > LIMITS.yamlBytes)
    throw refuse(0, `This YAML is over the limit of ${formatMegabytes(LIMITS.yamlBytes)}.`);

  // The library's own check for repeated keys compares every pair of them.
  const composer = new Composer({ merge: true, uniqueKeys: false });
  const [document, second] = composer.compose(parseShallow(text, refuse), true, text.length);
  if (!document || second)
    throw refuse(second?.range[0] ?? 0, 'Expected one YAML document. Remove this `---`.');
  const [syntax] = document.errors;
  if (syntax) throw refuse(syntax.pos[0], describeSyntax(syntax, text));
  checkValues(document, refuse);
  return document;
}

/** Stops at the first place that is nested too deeply, before anything recurses into it. */
function* parseShallow(text: string, refuse: Refuse): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    // The document and the value being read are on the stack too.
    if (parser.stack.length > LIMITS.yamlDepth + 2)
      throw refuse(parser.offset, `YAML may be nested ${LIMITS.yamlDepth} deep, and this goes deeper.`);
  }
  yield* parser.end();
}

function describeSyntax({ message, pos: [at] }: YAMLError, text: string): string {
  const isAtVariable = text.slice(Math.max(0, at - 1), at + 2).includes('${');
  return `${message}.${isAtVariable ? ' Inside [ ] or { }, put quotes around a value that has ${name} in it.' : ''}`;
}

/** Counts the values that the aliases would expand to, without expanding them, and refuses repeated keys. */
function checkValues(document: Document, refuse: Refuse): void {
  const anchored = new Map<string, number>();
  let aliases = 0;
  const count = (node: unknown): number => {
    if (isPair(node)) return count(node.key) + count(node.value);
    if (!isNode(node)) return 0;
    const offset = node.range?.[0] ?? 0;
    if (isAlias(node)) {
      if (++aliases > LIMITS.yamlAliases)
        throw refuse(
          offset,
          `A file may have ${formatCount(LIMITS.yamlAliases)} YAML aliases, and this is one more.`,
        );
      const size = anchored.get(node.source);
      if (size === undefined)
        throw refuse(
          offset,
          `The alias *${node.source} must come after the whole of a value marked &${node.source}.`,
        );
      return size;
    }
    if (node.anchor) anchored.delete(node.anchor);
    if (isMap(node)) checkKeys(node, refuse);
    const items: unknown[] = isCollection(node) ? node.items : [];
    const size = items.reduce<number>((sum, item) => sum + count(item), 1);
    if (size > LIMITS.yamlValues)
      throw refuse(
        offset,
        `With its aliases written out, this has over ${formatCount(LIMITS.yamlValues)} values, which is the limit.`,
      );
    if (node.anchor) anchored.set(node.anchor, size);
    return size;
  };
  count(document.contents);
}

function checkKeys({ items }: YAMLMap, refuse: Refuse): void {
  const seen = new Set<unknown>();
  for (const { key } of items) {
    if (!isScalar(key)) continue;
    if (seen.has(key.value)) throw refuse(key.range?.[0] ?? 0, 'Map keys must be unique.');
    seen.add(key.value);
  }
}
