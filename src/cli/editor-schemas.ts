import { posix } from 'node:path';
import * as z from 'zod';
import { KINDS } from '../nodes/kinds.js';
import { TEST_SUFFIX } from '../project/load-project.js';
import { SETTINGS_FILE } from '../project/project-files.js';
import { settingsSchema } from '../project/settings.js';
import { testFileSchema } from '../run/test/test-file.js';
import { reportSchema } from '../tools/report/report-schema.js';

const FOLDER = 'schemas';

/** How the names of each sort of YAML file end, and what validates them. */
const SORTS: readonly { ending: string; schema: z.ZodType; takesVariables?: boolean }[] = [
  ...KINDS.flatMap(({ suffix, schema }) => (schema ? { ending: suffix, schema, takesVariables: true } : [])),
  { ending: TEST_SUFFIX, schema: testFileSchema },
  { ending: '/report.yaml', schema: reportSchema },
  { ending: SETTINGS_FILE, schema: settingsSchema },
];

/** By path in a project: a JSON Schema for each sort of YAML file, made from its validator. */
export function schemaFiles(): Map<string, string> {
  return new Map(
    SORTS.map(({ ending, schema, takesVariables }) => {
      const json = z.toJSONSchema(schema, {
        io: 'input',
        target: 'draft-7',
        unrepresentable: 'any',
        override: asWritten,
      });
      return [
        schemaPath(ending),
        `${JSON.stringify(json, takesVariables ? allowVariables : undefined, 2)}\n`,
      ];
    }),
  );
}

/** A new project's files, with the schemas, and in each YAML file the line by which an editor finds its own. */
export function withSchemas(files: ReadonlyMap<string, string>): Map<string, string> {
  const linked = [...files].map(([path, text]): [string, string] => {
    const sort = SORTS.find(({ ending }) => path.endsWith(ending));
    if (!sort) return [path, text];
    const link = posix.relative(posix.dirname(path), schemaPath(sort.ending));
    return [path, `# yaml-language-server: $schema=${link}\n${text}`];
  });
  return new Map([...linked, ...schemaFiles()]);
}

function schemaPath(ending: string): string {
  return `${FOLDER}/${ending.replace(/^\W|\.yaml$/g, '')}.schema.json`;
}

type JsonSchema = z.core.JSONSchema.BaseSchema;

/** Two validators reshape a value before they judge it, and JSON Schema would show only the new shape. */
function asWritten({ jsonSchema }: { jsonSchema: JsonSchema }): void {
  // A source's column may be just its type.
  if (jsonSchema.required?.includes('type')) Object.assign(jsonSchema, { type: ['object', 'string'] });
  // Many validators read a pattern without Unicode classes, and would refuse every name.
  if (jsonSchema.pattern?.includes('\\p{')) delete jsonSchema.pattern;
  withoutKind(jsonSchema);
}

/** Each block of a report is given a `kind`, which nobody writes. */
function withoutKind(jsonSchema: JsonSchema): void {
  const { kind, ...others } = jsonSchema.properties ?? {};
  if (typeof kind !== 'object' || kind.const === undefined) return;
  jsonSchema.properties = others;
  jsonSchema.required = jsonSchema.required?.filter((key) => key !== 'kind');
}

/** In a node's file any value may be `${name}`, which is filled in before the validator sees it. */
function allowVariables(key: string, value: unknown): unknown {
  if (key !== 'properties' || typeof value !== 'object' || value === null) return value;
  const variable = { type: 'string', pattern: String.raw`^\$\{[\w.-]+\}$` };
  return Object.fromEntries(
    Object.entries(value).map(([name, schema]) => [name, { anyOf: [schema, variable] }]),
  );
}
