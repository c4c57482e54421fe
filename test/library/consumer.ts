import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { expect } from 'chai';
import ts from 'typescript';
import { packageFile } from '../../src/package-file.js';
import { start } from '../support/cli.js';
import type { Sandbox } from '../support/sandbox.js';

const OPTIONS: ts.CompilerOptions = {
  strict: true,
  noUncheckedIndexedAccess: true,
  target: ts.ScriptTarget.ES2022,
  lib: ['lib.es2022.d.ts'],
  module: ts.ModuleKind.NodeNext,
  types: ['node'],
  typeRoots: [packageFile('node_modules', '@types')],
};

/** Makes the folder a package that depends on the built Farehouse. */
function install(box: Sandbox): void {
  if (existsSync(box.path('node_modules'))) return;
  box.write({ 'package.json': '{ "type": "module" }' });
  mkdirSync(box.path('node_modules'));
  symlinkSync(packageFile(), box.path('node_modules/farehouse'));
}

/** The compiler's errors in a program and in the declarations that `farehouse types` wrote. */
export function compile(box: Sandbox, source: string): string[] {
  install(box);
  box.write({ 'main.ts': source });
  const paths = ['main.ts', 'farehouse-tables.d.ts'].map((name) => box.path(name));
  const program = ts.createProgram(paths, OPTIONS);
  return paths
    .map((path) => program.getSourceFile(path))
    .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)])
    .map(({ file, start = 0, messageText }) => {
      const line = file?.text.split('\n')[file.getLineAndCharacterOfPosition(start).line];
      return `${line}: ${ts.flattenDiagnosticMessageText(messageText, '\n').slice(0, 500)}`;
    });
}

/** Runs a program that must succeed and end by itself, and returns what it prints. */
export async function runProgram(box: Sandbox, source: string): Promise<string> {
  install(box);
  const compilerOptions = { target: OPTIONS.target, module: ts.ModuleKind.ES2022 };
  box.write({ 'main.js': ts.transpileModule(source, { compilerOptions }).outputText });
  const { code, stdout, stderr } = await start(process.execPath, ['main.js'], {
    cwd: box.dir,
    env: { NO_COLOR: '1' },
  }).done;
  expect(code, stdout + stderr).to.equal(0);
  return stdout;
}
