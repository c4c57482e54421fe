import { posix } from 'node:path';
import * as z from 'zod';
import { UsageError } from '../../errors.js';
import type { Node } from '../../nodes/node.js';
import { TEST_SUFFIX } from '../../project/load-project.js';
import { parseYaml, type YamlPath } from '../../project/parse-yaml.js';
import { periodSchema } from '../../project/partitioning.js';
import { databaseOf } from '../../project/project-files.js';
import type { Project } from '../../project/project.js';
import { varsSchema } from '../../project/settings.js';
import { errorAt, type SourceFile } from '../../project/source-file.js';
import { suggest } from '../../suggest.js';

const rows = z.array(z.record(z.string(), z.unknown()));

const testSchema = z.strictObject({
  description: z.string().optional(),
  given: z.record(z.string().regex(/^(\w+\.)?\w+$/, 'expected a table as `db.name`'), rows).default({}),
  expect: rows,
  vars: varsSchema,
  partition: periodSchema.optional(),
});

/** A test's name to the test. */
export const testFileSchema = z.record(z.string(), testSchema);

/** Where a test's values are in its file. Paths begin below the test's name. */
export interface TestPlaces {
  spellingOf(...path: YamlPath): string | undefined;
  refuse(message: string, ...path: YamlPath): Error;
}

export interface UnitTest extends z.infer<typeof testSchema>, TestPlaces {
  name: string;
  node: Node;
  file: SourceFile;
  line: number;
}

/** The tests of all the project's test files. Every file's mistakes are reported, not only the first one's. */
export function readTests(project: Project<Node>): UnitTest[] {
  const problems: string[] = [];
  const tests = project.tests.flatMap((file) => {
    try {
      return readTestFile(project, file);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      problems.push(error.message);
      return [];
    }
  });
  if (problems.length > 0) throw new UsageError(problems.join('\n'));
  return tests;
}

function readTestFile({ nodes }: Project<Node>, file: SourceFile): UnitTest[] {
  const name = `${databaseOf(file.path)}.${posix.basename(file.path).slice(0, -TEST_SUFFIX.length).toLowerCase()}`;
  const node = nodes.get(name);
  if (!node?.query) {
    const testable = [...nodes.values()]
      .filter((other) => other.query !== undefined)
      .map((other) => other.name);
    throw errorAt(
      file,
      0,
      `A test file is named after its model, and there is no model \`${name}\`.${suggest(name, testable)}`,
    );
  }
  const yaml = parseYaml(file, testFileSchema);
  return Object.entries(yaml.value).map(([test, settings]) => ({
    ...settings,
    name: test,
    node,
    file,
    line: file.text.slice(0, yaml.offsetOf(test, 'expect')).split('\n').length,
    spellingOf: (...path) => yaml.spellingOf(test, ...path),
    refuse: (message, ...path) => errorAt(file, yaml.offsetOf(test, ...path), message),
  }));
}
