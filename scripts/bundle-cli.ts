// Replaces each compiled command by one script and V8's bytecode for it, since loading and compiling modules is much
// of a short command's time. It also bundles two packages into the library, and the report's script.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { build, type BuildOptions, type Metafile, type Plugin } from 'esbuild';
import { bytecodePath } from '../src/cli/launch.js';

const COMMANDS = ['main', 'beeline-main'];
/** What nearly every command loads. Other packages stay where npm put them, as they do for the library. */
const BUNDLED = ['commander', 'fastest-levenshtein', 'hive-driver', 'p-limit', 'webhdfs', 'yaml', 'zod'];
/**
 * npm obeys `overrides` only in the root project, so an installed Farehouse is given older versions of `thrift` and
 * `request` than it is tested with. With these files bundled, it never loads them.
 */
const OVERRIDDEN = ['src/clients/hdfs/webhdfs-package.ts', 'src/clients/hive/thrift/thrift-package.ts'];
/** `webhdfs` loads these for what Farehouse never asks of it: its own uploads, forms, signatures and cookies. */
const UNUSED = [
  'buffer-stream-reader',
  'form-data',
  'mime-types',
  'aws-sign2',
  'aws4',
  'http-signature',
  'tldts',
];
/** What a bundle has in the place of these packages. */
const TRIMMED: Record<string, string> = {
  ...Object.fromEntries(UNUSED.map((name) => [name, ''])),
  thrift: "exports.Thrift = require('thrift/lib/nodejs/lib/thrift/thrift.js');",
  // Generated code makes one default value of it, with a call that Node warns of.
  'node-int64': 'module.exports = Number;',
};
const OUT = 'dist/src/cli';
const SCRIPTS = join(OUT, 'scripts');

const trimmedPackages: Plugin = {
  name: 'trimmed-packages',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, ({ path }) =>
      Object.hasOwn(TRIMMED, path) ? { path, namespace: 'trimmed' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'trimmed' }, ({ path }) => ({
      contents: TRIMMED[path],
      resolveDir: '.',
    }));
  },
};

/** A script cannot import. So what it does not hold gets a stand-in, which asks src/cli/launch.ts when first needed. */
const STAND_INS: Record<string, (name: string) => string> = {
  builtin: (name) => `module.exports = require("${name}");`,
  package: (name) =>
    `import { loaded } from "importing:${name}"; export * from "exports:${name}"; export default loaded.default;`,
  importing: (name) =>
    `export const loaded = await importPackage("${name}"); importedPackages.set("${name}", loaded);`,
  exports: (name) => `module.exports = importedPackages.get("${name}");`,
};

const standIns: Plugin = {
  name: 'stand-ins',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, ({ path, importer, namespace, kind }) => {
      if (isBuiltin(path)) return kind === 'require-call' ? undefined : { path, namespace: 'builtin' };
      if (namespace === 'package') return { namespace: path.split(':')[0], path: importer };
      const isOurs = namespace === 'file' && !importer.includes('node_modules', process.cwd().length);
      return isOurs && !BUNDLED.includes(path.replace(/\/.*/, ''))
        ? { path, namespace: 'package' }
        : undefined;
    });
    for (const [namespace, contentsOf] of Object.entries(STAND_INS))
      bundler.onLoad({ filter: /./, namespace }, ({ path }) => ({ contents: contentsOf(path) }));
  },
};

const COMMON = {
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  minifySyntax: true,
} satisfies BuildOptions;

rmSync(SCRIPTS, { recursive: true, force: true });
mkdirSync(SCRIPTS, { recursive: true });
const [metafile] = await Promise.all([bundleCommands(), bundleOverridden(), bundlePageScript()]);
for (const command of COMMANDS) {
  writeBytecode(join(SCRIPTS, `${command}.js`));
  await writeLauncher(command);
}
// The commands hold every package that the library does.
writeFileSync(join(SCRIPTS, 'LICENSES.txt'), licences(metafile));

async function bundleCommands(): Promise<Metafile> {
  const { metafile } = await build({
    ...COMMON,
    entryPoints: COMMANDS.map((command) => `src/cli/${command}.ts`),
    outdir: SCRIPTS,
    metafile: true,
    minifyWhitespace: true,
    lineLimit: 120,
    plugins: [trimmedPackages, standIns],
    define: { 'import.meta.url': 'launcherUrl' },
    banner: {
      js: "(async (require, importPackage, launcherUrl) => {\n'use strict';\nconst importedPackages = new Map();",
    },
    footer: { js: '})' },
  });
  return metafile;
}

async function bundleOverridden(): Promise<void> {
  await build({
    ...COMMON,
    entryPoints: OVERRIDDEN,
    outbase: '.',
    outdir: 'dist',
    plugins: [trimmedPackages],
    banner: {
      js: "import { createRequire as requireAt } from 'node:module';\nconst require = requireAt(import.meta.url);",
    },
  });
}

/** V8 would compile a function only at its first call. It takes the bytecode only under the flags that it was saved with. */
function writeBytecode(filename: string): void {
  setFlagsFromString('--no-lazy');
  const script = new Script(readFileSync(filename, 'utf8'), { filename });
  setFlagsFromString('--lazy');
  writeFileSync(bytecodePath(filename), script.createCachedData());
}

async function writeLauncher(command: string): Promise<void> {
  const contents = `#!/usr/bin/env node
import { fileURLToPath } from 'node:url';
import { launch } from './launch.js';
await launch(fileURLToPath(new URL('scripts/${command}.js', import.meta.url)));`;
  await build({ ...COMMON, stdin: { contents, resolveDir: 'src/cli' }, outfile: join(OUT, `${command}.js`) });
}

/** Every report holds this text, so the licences of its packages go with it. */
async function bundlePageScript(): Promise<void> {
  const { outputFiles, metafile } = await build({
    entryPoints: ['src/tools/report/browser/main.ts'],
    bundle: true,
    format: 'esm',
    target: 'es2022',
    minify: true,
    legalComments: 'none',
    metafile: true,
    write: false,
  });
  const code = outputFiles.map(({ text }) => text).join('');
  writeFileSync('dist/src/tools/report/page-script.js', `${code}/*\n${licences(metafile)}*/\n`);
}

function licences({ inputs }: Metafile): string {
  const dirs = Object.keys(inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
  const texts = [...new Set(dirs)].sort().map((dir) => {
    const read = (file: string): string => readFileSync(join(dir, file), 'utf8');
    const { name, version, license } = JSON.parse(read('package.json')) as Record<string, string>;
    const notices = readdirSync(dir).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    return [`${name} ${version} (${license ?? 'see below'})`, ...notices.map(read)].join('\n\n');
  });
  return texts.join(`\n${'-'.repeat(80)}\n`);
}
