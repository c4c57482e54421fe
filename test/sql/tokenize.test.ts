import { expect } from 'chai';
import fc from 'fast-check';
import { quoteIdentifier, quoteString } from '../../src/sql/quote.js';
import { clockToken } from '../../src/sql/reads-clock.js';
import { findReferences } from '../../src/sql/references.js';
import { splitStatements } from '../../src/sql/split-statements.js';
import { tokenize } from '../../src/sql/tokenize.js';

const PIECES = [
  ...[
    'select',
    'from',
    'join',
    'with',
    'as',
    'table',
    'values',
    'lateral',
    'view',
    'use',
    'a',
    'b',
    'r',
    '1',
    '1e',
  ],
  ...[
    "'",
    '"',
    '`',
    '\\',
    '/*',
    '*/',
    '--',
    '\n',
    ' ',
    '(',
    ')',
    ',',
    '.',
    ';',
    '*',
    '${',
    '}',
    'é',
    '😀',
    '\ud83d',
  ],
];
const hql = fc
  .array(fc.constantFrom(...PIECES), { maxLength: 60, size: 'max' })
  .map((parts) => parts.join(''));

describe('the HQL tokenizer', () => {
  it('tells strings, names, comments and variables apart', () => {
    const tokens = tokenize("a.`b``c` 'd\\';' r'\\' /* e /* f */ ; */ ${g} 1.5 2b -- h");
    expect(
      tokens.filter(({ kind }) => kind !== 'space').map(({ kind, text }) => `${kind} ${text}`),
    ).to.deep.equal([
      'word a',
      'symbol .',
      'quoted `b``c`',
      "string 'd\\';'",
      "string r'\\'",
      'comment /* e /* f */ ; */',
      'variable ${g}',
      'number 1.5',
      'word 2b',
      'comment -- h',
    ]);
  });

  it('loses no character of any input, and nothing built on it throws', () => {
    fc.assert(
      fc.property(fc.oneof(hql, fc.string({ unit: 'binary' })), (text) => {
        const tokens = tokenize(text);
        expect(tokens.map((token) => token.text).join('')).to.equal(text);
        expect(
          tokens.every((token) => token.text !== '' && text.startsWith(token.text, token.start)),
        ).to.equal(true);
        for (const statement of splitStatements(text))
          expect(text.startsWith(statement.text, statement.start)).to.equal(true);
        findReferences(tokens);
        clockToken(tokens);
      }),
      { seed: 1, numRuns: 5000 },
    );
  });

  it('gets through long runs of every piece', () => {
    for (const piece of [...PIECES, 'a.', 'from (', '1.']) {
      const text = piece.repeat(20_000);
      const tokens = tokenize(text);
      findReferences(tokens);
      expect(tokens.reduce((length, token) => length + token.text.length, 0)).to.equal(text.length);
    }
  });

  it('reads any quoted text or name as one token', () => {
    fc.assert(
      fc.property(hql.filter(Boolean), (text) => {
        const tokens = tokenize(`${quoteString(text)};${quoteIdentifier(text)}`);
        expect(tokens.map(({ kind, unterminated }) => unterminated ?? kind)).to.deep.equal([
          'string',
          'symbol',
          'quoted',
        ]);
      }),
      { seed: 2, numRuns: 1000 },
    );
  });

  it('splits a script only at semicolons that end a statement', () => {
    const statements = splitStatements("select ';' /* ; */, `;`; -- ;\n;select 2 -- end");
    expect(statements.map(({ text, terminated }) => [text, terminated])).to.deep.equal([
      ["select ';' /* ; */, `;`", true],
      ['select 2', false],
    ]);
  });

  it('knows which queries read the clock', () => {
    const reads = (sql) => clockToken(tokenize(sql)) !== undefined;
    const timed = [
      'current_date',
      'now()',
      'unix_timestamp( )',
      "date 'today'",
      "cast('now' as timestamp)",
      'CURRENT_TIMESTAMP()',
    ];
    const timeless = [
      'rand()',
      'unix_timestamp(a)',
      "'now'",
      'now',
      't.current_date',
      '1 -- now()',
      "status = 'today'",
    ];
    expect(timed.filter((sql) => !reads(sql))).to.deep.equal([]);
    expect(timeless.filter(reads)).to.deep.equal([]);
  });
});
