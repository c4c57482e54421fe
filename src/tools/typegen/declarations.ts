import { IndentationText, ModuleDeclarationKind, Project, QuoteKind, type SourceFile } from 'ts-morph';
import type { DataType } from '../../sql/data-type.js';
import { declaredScalar, survivesJson } from '../../sql/js-value.js';
import type { Table } from './read-tables.js';

export const HEADER = '// Written by `farehouse types`. Changes here are lost when it runs again.';

/** A declaration file with an interface for each table, and their entries in the library's `Tables`. */
export function declareTables(tables: readonly Table[]): string {
  const file = sourceFile('');
  file.addImportDeclaration({ moduleSpecifier: 'farehouse' });
  const names = interfaceNames(tables);
  file.addInterfaces(
    tables.map(({ description, columns }, index) => ({
      name: names[index] as string,
      isExported: true,
      docs: docsOf(description),
      properties: columns.map(({ name, type, sqlType, nullable, description }) => ({
        name: propertyName(name),
        type: `${survivesJson(type) ? typeText(type) : 'string'}${nullable ? ' | null' : ''}`,
        docs: docsOf(`${description.trim()} \`${sqlType}\``),
      })),
    })),
  );
  file
    .addModule({
      name: "'farehouse'",
      declarationKind: ModuleDeclarationKind.Module,
      hasDeclareKeyword: true,
    })
    .addInterface({
      name: 'Tables',
      properties: tables.map(({ name, description }, index) => ({
        name: propertyName(name),
        type: names[index],
        docs: docsOf(description),
      })),
    });
  const [problem] = file.getProject().getProgram().getSyntacticDiagnostics(file);
  if (problem) throw new Error(`The declarations do not parse at line ${problem.getLineNumber()}.`);
  return `${HEADER}\n${file.getFullText()}`;
}

/**
 * What a declaration file says, by `db.table` and `db.table.column`. Quotes, commas and line breaks do not count, so
 * a file that a formatter has been over is not out of date.
 */
export function declaredMembers(text: string): Map<string, string> {
  const file = sourceFile(text);
  const members = new Map<string, string>();
  const tables = file.getModules()[0]?.getInterface('Tables')?.getProperties() ?? [];
  const plain = (source: string): string => source.replace(/[\s'";,*]/g, '').replace(/(?<=[:<(])\|/g, '');
  for (const table of tables) {
    const name = table.getName().replace(/^['"]|['"]$/g, '');
    members.set(name, plain(table.getText({ includeJsDocComments: true })));
    for (const column of file.getInterface(table.getTypeNode()?.getText() ?? '')?.getProperties() ?? []) {
      const key = `${name}.${column.getName().replace(/^['"]|['"]$|\\(?=['"])/g, '')}`;
      members.set(key, plain(column.getText({ includeJsDocComments: true })).replaceAll('\\', ''));
    }
  }
  return members;
}

function sourceFile(text: string): SourceFile {
  const project = new Project({
    useInMemoryFileSystem: true,
    skipLoadingLibFiles: true,
    manipulationSettings: { indentationText: IndentationText.TwoSpaces, quoteKind: QuoteKind.Single },
  });
  return project.createSourceFile('tables.d.ts', text);
}

function typeText(type: DataType): string {
  if (type.kind === 'scalar') return declaredScalar(type.name);
  if (type.kind === 'array') return `(${typeText(type.element)} | null)[]`;
  if (type.kind === 'map') return `Map<${typeText(type.key)}, ${typeText(type.value)} | null>`;
  const fields = type.fields.map((field) => `${propertyName(field.name)}: ${typeText(field.type)} | null`);
  return `{ ${fields.join('; ')} }`;
}

/** ts-morph writes a name as it is given. */
function propertyName(name: string): string {
  if (/^[a-z_$][\w$]*$/i.test(name)) return name;
  const escaped = JSON.stringify(name)
    .slice(1, -1)
    .replace(/\\.|['\u2028\u2029]/g, (match) => ESCAPES[match] ?? match);
  return `'${escaped}'`;
}

const ESCAPES: Readonly<Record<string, string>> = {
  '\\"': '"',
  "'": "\\'",
  '\u2028': '\\u2028',
  '\u2029': '\\u2029',
};

function docsOf(description: string): string[] {
  const text = description
    .trim()
    .replace(/\r\n?/g, '\n')
    .replaceAll('*/', '*\\/')
    .replace(/^(\s*\*?\s*)\//gm, '$1\\/');
  return text === '' ? [] : [text];
}

/** `db1b.fare_by_carrier` is `Db1bFareByCarrier`. */
function interfaceNames(tables: readonly Table[]): string[] {
  // An interface named after one of these would hide it.
  const taken = new Set(['Tables', 'Date', 'Map', 'Uint8Array']);
  return tables.map(({ name }) => {
    const words = name.match(/[a-z\d]+/gi) ?? [];
    const stem = words
      .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
      .join('')
      .replace(/^(?=\d|$)/, '_');
    let candidate = stem;
    for (let count = 2; taken.has(candidate); count++) candidate = `${stem}_${count}`;
    taken.add(candidate);
    return candidate;
  });
}
