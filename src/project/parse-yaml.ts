import { isAlias, isMap, isNode, isScalar, isSeq, isCollection, Scalar, visit, type Document } from 'yaml';
import type * as z from 'zod';
import { messageOf, UsageError } from '../errors.js';
import { keyHint } from './key-hint.js';
import { readYaml } from './read-yaml.js';
import { describeAt, errorAt, type SourceFile } from './source-file.js';
import { plainValue } from './var-value.js';
import type { Variables } from './variables.js';

export type YamlPath = readonly PropertyKey[];

export interface ParsedYaml<T> {
  value: T;
  /** The offset in the file of the value at this path, or of its nearest parent. */
  offsetOf: (...path: YamlPath) => number;
  /** How the scalar at this path is written, such as `06` for the number 6. */
  spellingOf(...path: YamlPath): string | undefined;
}

export interface YamlOptions {
  /** Replaces each value that is exactly `${name}` with the variable, whatever its type. */
  variables?: Variables;
  /** The part of the file that is YAML. */
  range?: { start: number; end: number };
}

/** Parses and validates YAML. Every error names the file and line. */
export function parseYaml<T>(
  file: SourceFile,
  schema: z.ZodType<T>,
  options: YamlOptions = {},
): ParsedYaml<T> {
  const range = options.range ?? { start: 0, end: file.text.length };
  const { start } = range;
  const document = readYaml(file, range);
  if (options.variables) fillVariables(document, options.variables, file, start);

  const offsetOf = (...path: YamlPath): number => start + locate(document, path, 'value');
  const input = toData(document, file, start);
  const result = schema.safeParse(input);
  if (result.success)
    return { value: result.data, offsetOf, spellingOf: (...path) => spellingAt(document, path) };

  const problems = result.error.issues.flatMap(narrow).flatMap((issue) => {
    if (issue.code !== 'unrecognized_keys')
      return describeAt(file, offsetOf(...issue.path), explain(issue, input));
    return issue.keys.map((key) => {
      const offset = start + locate(document, [...issue.path, key], 'key');
      return describeAt(file, offset, `Unknown key \`${key}\`.${keyHint(schema, issue.path, key)}`);
    });
  });
  throw new UsageError(problems.join('\n'));
}

function toData(document: Document, file: SourceFile, start: number): unknown {
  try {
    // `readYaml` has already bounded what the aliases expand to.
    return document.toJS({ maxAliasCount: -1 }) ?? {};
  } catch (error) {
    throw errorAt(file, start, messageOf(error));
  }
}

function fillVariables(document: Document, variables: Variables, file: SourceFile, start: number): void {
  visit(document, {
    Scalar(key, node) {
      const name = typeof node.value === 'string' ? /^\$\{([\w.-]+)\}$/.exec(node.value)?.[1] : undefined;
      if (name === undefined || key === 'key') return;
      node.value = plainValue(variables.get(name, file, start + (node.range?.[0] ?? 0)));
      node.type = Scalar.PLAIN;
    },
  });
}

function spellingAt(document: Document, path: YamlPath): string | undefined {
  const resolve = (node: unknown): unknown => (isAlias(node) ? node.resolve(document) : node);
  let node = resolve(document.contents);
  for (const step of path) node = isCollection(node) ? resolve(node.get(step, true)) : undefined;
  return isScalar(node) ? node.source : undefined;
}

function locate(document: Document, path: YamlPath, part: 'key' | 'value'): number {
  let node: unknown = document.contents;
  let offset = isNode(node) ? (node.range?.[0] ?? 0) : 0;
  for (const step of path) {
    const pair = isMap(node)
      ? node.items.find(({ key }) => isScalar(key) && String(key.value) === String(step))
      : undefined;
    const item: unknown = isSeq(node) && typeof step === 'number' ? node.items[step] : undefined;
    node = pair ? pair.value : item;
    const target = pair && (part === 'key' || !isNode(node)) ? pair.key : node;
    if (!isNode(target)) break;
    offset = target.range?.[0] ?? offset;
  }
  return offset;
}

/** For a value that fits no branch of a union, the issues of the one branch whose shape it has. */
function narrow(issue: z.core.$ZodIssue): z.core.$ZodIssue[] {
  if (issue.code !== 'invalid_union') return [issue];
  const wrongShape = (inner: z.core.$ZodIssue): boolean =>
    inner.code === 'invalid_type' && inner.path.length === 0;
  const [branch, ...others] = issue.errors.filter((issues) => !issues.some(wrongShape));
  if (!branch || others.length > 0) return [issue];
  return branch.flatMap((inner) => narrow({ ...inner, path: [...issue.path, ...inner.path] }));
}

function explain(issue: z.core.$ZodIssue, input: unknown): string {
  const where = issue.path.length > 0 ? `\`${issue.path.map(String).join('.')}\`` : 'The file';
  const found = issue.path.reduce<unknown>((value, step) => Reflect.get(Object(value), step), input);
  if (found === undefined && issue.code !== 'custom') return `${where} is required.`;
  const message = issue.code === 'invalid_key' ? (issue.issues[0]?.message ?? issue.message) : issue.message;
  return `${where}: ${message.replace(/^Invalid (input|option): /, '').replace(/\.?$/, '.')}`;
}
