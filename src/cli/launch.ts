// The build makes each command of this file, and a script that holds the command's code. See scripts/bundle-cli.ts.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
// An `import` of these would load all that they have, such as streams, before the command can begin.
const { readFileSync } = require('node:fs') as typeof import('node:fs');
const { Script } = require('node:vm') as typeof import('node:vm');

/** A script has no `require`, `import()` or `import.meta` of its own. */
type Command = (
  require: NodeJS.Require,
  importPackage: (name: string) => Promise<unknown>,
  url: string,
) => Promise<void>;

/** Runs a bundled script from the bytecode that the build made of it. Another Node than the build's compiles it anew. */
export async function launch(filename: string): Promise<void> {
  const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData: readBytecode(filename) });
  await (script.runInThisContext() as Command)(require, (name) => import(name), import.meta.url);
}

export function bytecodePath(filename: string): string {
  return `${filename}.${process.version}-${process.platform}-${process.arch}.cache`;
}

function readBytecode(filename: string): Buffer | undefined {
  try {
    return readFileSync(bytecodePath(filename));
  } catch {
    return undefined;
  }
}
