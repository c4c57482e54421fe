// Replaces the two compiled commands by bundles, since loading modules one by one is much of a short command's time.
// It also bundles two packages into the library.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, type BuildOptions, type Metafile, type Plugin } from 'esbuild';

/** What nearly every command loads. Other packages stay where npm put them, as they do for the library. */
const BUNDLED = ['commander', 'fastest-levenshtein', 'p-limit', 'thrift', 'webhdfs', 'yaml', 'zod'];
/**
 * npm obeys `overrides` only in the root project, so an installed Farehouse is given older versions of `thrift` and
 * `request` than it is tested with. With these files bundled, it never loads them.
 */
const OVERRIDDEN = ['src/clients/hdfs/webhdfs-package.ts', 'src/clients/hive/thrift/thrift-package.ts'];
/** `webhdfs` loads these for what Farehouse never asks of it: its own uploads, forms, signatures and cookies. */
const UNUSED = /^(buffer-stream-reader|form-data|mime-types|aws-sign2|aws4|http-signature|tldts)$/;
const OUT = 'dist/src/cli';

const otherPackages: Plugin = {
  name: 'other-packages',
  setup(bundler) {
    bundler.onResolve({ filter: UNUSED }, ({ path }) => ({ path, namespace: 'unused' }));
    bundler.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: '' }));
    bundler.onResolve({ filter: /^[^./]/ }, ({ path, importer }) =>
      BUNDLED.includes(path.replace(/\/.*/, '')) || importer.includes('node_modules', process.cwd().length)
        ? undefined
        : { external: true },
    );
  },
};

const COMMON = {
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  minifySyntax: true,
  // For the CommonJS packages among them.
  banner: {
    js: "import { createRequire as requireAt } from 'node:module';\nconst require = requireAt(import.meta.url);",
  },
  plugins: [otherPackages],
} satisfies BuildOptions;

rmSync(join(OUT, 'chunks'), { recursive: true, force: true });
const { metafile } = await build({
  ...COMMON,
  entryPoints: ['src/cli/main.ts', 'src/cli/beeline-main.ts'],
  outdir: OUT,
  chunkNames: 'chunks/[name]-[hash]',
  splitting: true,
  metafile: true,
});
await build({ ...COMMON, entryPoints: OVERRIDDEN, outbase: '.', outdir: 'dist' });
// The commands hold every package that the library does.
writeFileSync(join(OUT, 'chunks', 'LICENSES.txt'), licences(metafile));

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
