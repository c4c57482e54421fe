import { isMap, isNode, isScalar, isSeq, parseDocument, Scalar, visit, type Document } from 'yaml';
import type * as z from 'zod';
import { messageOf, UsageError } from '../errors.js';
import { keyHint } from './key-hint.js';
import { describeAt, errorAt, type SourceFile } from './source-file.js';
import type { Variables } from './variables.js';

export type YamlPath = readonly PropertyKey[];

export interface ParsedYaml<T> {
  value: T;
  /** The offset in the file of the value at this path, or of its nearest parent. */
  offsetOf(...path: YamlPath): number;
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
  const { start, end } = options.range ?? { start: 0, end: file.text.length };
  const document = parseDocument(file.text.slice(start, end), { prettyErrors: false, merge: true });
  const [syntax] = document.errors;
  if (syntax) {
    const hint = /\$\{/.test(file.text.slice(start + syntax.pos[0] - 1, start + syntax.pos[0] + 2))
      ? ' Inside [ ] or { }, put quotes around a value that has ${name} in it.'
      : '';
    throw errorAt(file, start + syntax.pos[0], `${syntax.message}.${hint}`);
  }
  if (options.variables) fillVariables(document, options.variables, file, start);

  const offsetOf = (...path: YamlPath): number => start + locate(document, path, 'value');
  const input = toData(document, file, start);
  const result = schema.safeParse(input);
  if (result.success) return { value: result.data, offsetOf };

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
    return document.toJS() ?? {};
  } catch (error) {
    throw errorAt(file, start, messageOf(error));
  }
}

function fillVariables(document: Document, variables: Variables, file: SourceFile, start: number): void {
  visit(document, {
    Scalar(key, node) {
      const name = typeof node.value === 'string' ? /^\$\{([\w.-]+)\}$/.exec(node.value)?.[1] : undefined;
      if (name === undefined || key === 'key') return;
      node.value = variables.get(name, file, start + (node.range?.[0] ?? 0));
      node.type = Scalar.PLAIN;
    },
  });
}

function locate(document: Document, path: YamlPath, part: 'key' | 'value'): number {
  let node: unknown = document.contents;
  let offset = isNode(node) ? (node.range?.[0] ?? 0) : 0;
  for (const step of path) {
    const pair = isMap(node)
      ? node.items.find(({ key }) => isScalar(key) && String(key.value) === String(step))
      : undefined;
    node = pair ? pair.value : isSeq(node) && typeof step === 'number' ? node.items[step] : undefined;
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
