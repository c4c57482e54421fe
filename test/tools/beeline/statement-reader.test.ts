import { expect } from 'chai';
import { StatementReader } from '../../../src/tools/beeline/statement-reader.js';

function read(script: string): string[] {
  const reader = new StatementReader();
  return [...script.split('\n').flatMap((line) => reader.push(line)), ...reader.finish()].map(
    ({ line, text }) => `${line}: ${text}`,
  );
}

describe('StatementReader', () => {
  const CASES: Record<string, [script: string, ...statements: string[]]> = {
    'splits at semicolons, and needs none at the end': ['a; b;\n\nc\nd', '1: a', '1: b', '3: c\nd'],
    'does not split in strings, names or comments': [
      'a \';\' `;` /* ;\n; */ "\\";" b; -- ;',
      '1: a \';\' `;` /* ;\n; */ "\\";" b',
    ],
    'drops lines that start with # outside strings': ["# a;\nb '\n# c';", "2: b '\n# c'"],
    'takes a command to the end of its line': ['!set a b\nc; !quit', '1: !set a b', '2: c', '2: !quit'],
    'leaves a ! inside a statement alone': ['select 1\n!= 2;', '1: select 1\n!= 2'],
    'reads /* in a path as a glob': ['set a=/x/*;\nb;', '1: set a=/x/*', '2: b'],
    'leaves an open string for the server to refuse': ["a 'b;\n", "1: a 'b;"],
  };
  for (const [name, [script, ...statements]] of Object.entries(CASES)) {
    it(name, () => expect(read(script)).to.deep.equal(statements));
  }
});
