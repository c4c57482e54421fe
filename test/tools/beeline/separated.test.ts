import { expect } from 'chai';
import fc from 'fast-check';
import { encodeTexts, NULL_CELL } from '../../../src/clients/hive/text-cells.js';
import { separated } from '../../../src/tools/beeline/formats/separated.js';
import { defaultSettings } from '../../../src/tools/beeline/settings.js';

describe('the separated formats', () => {
  it('print the same from columns of bytes as from rows of values', () => {
    const text = fc.string({ unit: fc.constantFrom(...'aL,|\t"\r\n é😀'), maxLength: 20 });
    const row = fc.tuple(
      fc.option(text),
      fc.option(fc.double()),
      fc.option(fc.constantFrom('1.50', '0.00000010')),
    );
    const columns = ['string', 'double', 'decimal(9,8)'].map((type) => ({ name: 'c', type }));
    const asBytes = (texts: (string | null)[]) => {
      const cells = encodeTexts(texts.map((cell) => cell ?? ''));
      return { ...cells, starts: cells.starts.map((start, at) => (texts[at] === null ? NULL_CELL : start)) };
    };
    const separators = fc.constantFrom(...',\t|L."');
    fc.assert(
      fc.property(fc.array(row), separators, fc.boolean(), (rows, separator, nullEmptyString) => {
        const printer = separated(separator)(columns, { ...defaultSettings(), nullEmptyString });
        const cells = [
          asBytes(rows.map(([a]) => a)),
          rows.map(([, b]) => b),
          asBytes(rows.map(([, , c]) => c)),
        ];
        expect(String(printer.columns!({ rows: rows.length, cells }))).to.equal(printer.rows(rows));
      }),
      { numRuns: 500 },
    );
  });
});
