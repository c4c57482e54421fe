import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { packageFile } from '../src/package-file.js';
import { commandReference, PAGE } from './cli/command-reference.js';

const pages = readdirSync(packageFile('docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);
const prose = (path: string) => readFileSync(path, 'utf8').replace(/^```[^]*?^```/gm, '');
const anchors = (path: string) =>
  [...prose(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

describe('the manual', () => {
  it('lists the commands as they are (else run `npm run docs`)', async () => {
    expect(readFileSync(PAGE, 'utf8')).to.equal(await commandReference());
  });

  it('has every page in the README', () => {
    const readme = prose(packageFile('README.md'));
    expect(pages.filter((page) => !readme.includes(`](${page})`))).to.deep.equal([]);
  });

  it('has no broken link', () => {
    const broken = ['README.md', ...pages].flatMap((page) =>
      [...prose(packageFile(page)).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)]
        .filter(([, file, anchor]) => {
          const target = packageFile(file ? join(dirname(page), file) : page);
          return !existsSync(target) || (anchor !== undefined && !anchors(target).includes(anchor));
        })
        .map(([link]) => `${page}: ${link}`),
    );
    expect(broken).to.deep.equal([]);
  });
});
