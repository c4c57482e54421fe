import { expect } from 'chai';
import { FolderPattern } from '../../../src/nodes/external/folder-pattern.js';
import { guessPattern } from '../../../src/nodes/external/infer/guess-pattern.js';
import { projectOf } from '../../support/project.js';

const JSON_FILES = 'location: /data/e\nformat: json\ncolumns: { a: int }\n';
const define = (text: string) => projectOf({ 'hql/d/e.external.yaml': text }).nodes.get('d.e')!;

describe("an external's file", () => {
  const mistakes: [string, number, string][] = [
    ['format: orc\nlocation: data/e', 2, 'expected a folder in HDFS'],
    ['format: orc\nlocation: /data/*/e', 2, 'no pattern'],
    ['format: orc\nlocation: /data/${x}/e', 2, 'the whole value'],
    ['location: /data/e', 1, 'required with `location`'],
    ['tags: []\nformat: orc', 2, 'it needs `location`'],
    ['location: /data/e\nformat: xml', 2, 'parquet'],
    ['location: /data/e\nformat: csv', 1, 'they are required'],
    ['location: /data/e\nformat: csv\ncolumns:\n  a: array<int>', 4, 'cannot hold'],
    ['location: /data/e\nformat: json\ncolumns:\n  a: integr', 4, 'expected a type'],
    ['location: /data/e\nformat: json\ncolumns:\n  a: int\n  A: int', 5, 'but for its case'],
    ['columns:\n  a: int', 2, 'has its own types'],
    [`${JSON_FILES}header: false`, 4, 'only `format: csv`'],
    [`${JSON_FILES}ready: a/b`, 4, 'the name of a file'],
    [`${JSON_FILES}late_after: 6h`, 4, 'needs `partition`'],
    [`${JSON_FILES}partition: { by: dt, every: day }\nlate_after: soon`, 5, 'a duration'],
    [
      'location: /e\nformat: orc\ncolumns: { dt: date }\npartition: { by: dt, every: day }',
      3,
      'added by itself',
    ],
    [`${JSON_FILES}partition: { by: dt, every: day, path: '%Y/%m' }`, 4, 'lacks %d'],
    [`${JSON_FILES}partition: { by: dt, every: day, path: '%Y/%M/%d' }`, 4, '%M is not known'],
    [`${JSON_FILES}partition: { by: dt, every: day, from: 2023-02-29 }`, 4, 'a real day'],
    [`${JSON_FILES}partition: { by: dt, every: day, keep: 3 }`, 4, 'Unknown key'],
  ];
  for (const [text, line, message] of mistakes) {
    it(`has an error at the line of \`${text.split('\n')[line - 1]?.trim()}\``, () => {
      expect(() => define(text)).to.throw(new RegExp(`^hql/d/e.external.yaml:${line}:.*${message}`));
    });
  }

  it('keeps its definition when only `ready` or `late_after` changes', () => {
    const daily = `${JSON_FILES}partition: { by: dt, every: day }\n`;
    expect(define(`${daily}ready: _DONE\nlate_after: 1h`).definition).to.deep.equal(define(daily).definition);
  });
});

describe("the names of an owner's folders", () => {
  it('give a period with or without leading zeros, and none for a day that does not exist', () => {
    const pattern = new FolderPattern('y=%Y/m=%m/d=%d', 'day');
    const names = ['y=2024/m=2/d=29', 'y=2024/m=02/d=09', 'y=2023/m=2/d=29', 'y=2024/m=2/d=9.tmp'];
    expect(names.map((name) => pattern.labelOf(name))).to.deep.equal([
      '2024-02-29',
      '2024-02-09',
      undefined,
      undefined,
    ]);
  });

  it('need every digit where numbers touch, and may repeat a number or escape a colon', () => {
    expect(new FolderPattern('%Y%m%d', 'day').labelOf('2024111')).to.equal(undefined);
    const pattern = new FolderPattern('%Y/at=%Y-%m-%d %H:00', 'hour');
    expect(pattern.labelOf('2024/at=2024-01-31 05%3A00')).to.equal('2024-01-31T05');
    expect(pattern.labelOf('2023/at=2024-01-31 05%3A00')).to.equal(undefined);
  });

  it('are guessed', () => {
    expect(guessPattern(['v2/2024013105'])).to.deep.equal({ by: 'dt', every: 'hour', path: 'v2/%Y%m%d%H' });
    expect(guessPattern(['m=2024-01-01', 'm=2024-02-01', 'm=2024-03-01'])).to.deep.equal({
      by: 'm',
      every: 'month',
      path: 'm=%Y-%m-01',
    });
    expect(guessPattern(['shop=2001', 'shop=17'])).to.equal(undefined);
  });
});
