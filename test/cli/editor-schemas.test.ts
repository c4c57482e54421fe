import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect } from 'chai';
import { parse } from 'yaml';
import * as z from 'zod';
import { packageFile } from '../../src/package-file.js';
import { listFiles } from '../../src/project/project-files.js';
import { withSchemas } from '../../src/cli/editor-schemas.js';

/** Whether each YAML file fits the schema that its first line points to. */
function verdicts(given: Map<string, string>): Record<string, boolean> {
  const files = withSchemas(given);
  const entries = [...given.keys()].map((path) => {
    const [, link] = /^# yaml-language-server: \$schema=(.*)/.exec(files.get(path));
    const schema = z.fromJSONSchema(JSON.parse(files.get(posix.join(posix.dirname(path), link))));
    return [path, schema.safeParse(parse(files.get(path), { merge: true })).success];
  });
  return Object.fromEntries(entries);
}

describe('the schemas for an editor', () => {
  it('accept every YAML file of the flight warehouse', () => {
    const paths = [
      'farehouse.yaml',
      ...listFiles(packageFile(), 'hql').filter((path) => path.endsWith('.yaml')),
    ];
    const found = verdicts(new Map(paths.map((path) => [path, readFileSync(packageFile(path), 'utf8')])));
    expect(paths.filter((path) => !found[path])).to.deep.equal([]);
  });

  it('refuse a misspelled key in each sort of file', () => {
    const files = {
      'farehouse.yaml': 'name: a\nthread: 2',
      'hql/d/a.source.yaml': 'columns: { id: int }\nwach: in',
      'hql/d/b.external.yaml': 'locaton: /data',
      'hql/d/c.export.yaml': 'table: d.a\nformat: csv\ntoo: /out',
      'hql/d/e.test.yaml': 'one: { expects: [] }',
      'hql/d/report.yaml': 'blocks: [{ table: Sales, form: d.a }]',
    };
    expect(Object.values(verdicts(new Map(Object.entries(files))))).to.deep.equal(Array(6).fill(false));
  });
});
