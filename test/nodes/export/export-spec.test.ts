import { expect } from 'chai';
import { projectOf } from '../../support/project.js';

describe("an export's file", () => {
  const mistakes: [string, number, string][] = [
    ['table: d.t\nformat: csv', 1, 'Say where it goes'],
    ['table: d.t\nformat: csv\nto: /out\nfile: out.csv', 4, 'not both'],
    ['table: d.t\nformat: csv\nto: out', 3, 'a folder in HDFS'],
    ['table: d.t\nformat: csv\nto: /', 3, 'a folder in HDFS'],
    ['table: d.t\nformat: csv\nto: /out/../data', 3, 'a path without'],
    ['table: d.t\nformat: csv\nfile: out/', 3, "a file's path"],
    ['table: d.t\nformat: csv\nfile: out.csv\none_file: true', 4, 'always one file'],
    ['table: d.t\nformat: xlsx\nto: /out', 2, 'parquet'],
    ['format: csv\ntable: t\nto: /out', 2, 'db.name'],
    ['format: csv\ntable: d.x\nto: /out', 2, 'own name'],
    ['table: d.t\nformat: csv\nto: /out\naudits: { min_rows: 1 }', 4, 'Unknown key'],
  ];
  for (const [text, line, message] of mistakes) {
    it(`has an error at the line of \`${text.split('\n')[line - 1]}\``, () => {
      expect(() => projectOf({ 'hql/d/x.export.yaml': text })).to.throw(
        new RegExp(`^hql/d/x.export.yaml:${line}:.*${message}`),
      );
    });
  }
});
