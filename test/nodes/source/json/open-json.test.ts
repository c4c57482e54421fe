import { expect } from 'chai';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { Misfit, Refusal } from '../../../../src/nodes/source/read/refusal.js';
import { keysEditedSince } from '../../../../src/nodes/source/sniff/load-again.js';
import { tries } from '../../../support/breadth.js';
import { failureOf } from '../../../support/failure.js';
import { land, ORDERS, refusalOf, repeat, sourceOf } from '../orders.js';

const source = sourceOf('columns: { id: string, note: string }');
const UNPARSED = /^[\ufdd2\ufdd8]/;

/** Each landed line as an object again, by an independent parser. */
function objectsOf({ part, lines }: Awaited<ReturnType<typeof land>>): unknown[] {
  return lines.map((line) => {
    if (UNPARSED.test(line)) return 'reject';
    const fields = line
      .split('\x01')
      .flatMap((json, at) => (json ? [[part.header[at], JSON.parse(json)]] : []));
    return Object.fromEntries(fields);
  });
}

const keys = fc.constantFrom('a', 'b c', 'é', '"', '日本', '\n', '');
const values = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.string({ unit: 'grapheme' }));
const records = fc
  .array(fc.dictionary(keys, values), { minLength: 1, maxLength: 8 })
  .map((list) => list.map((record, id) => ({ id, ...record })));
const FORMS: Record<string, (list: object[]) => string> = {
  lines: (list) => list.map((record) => `${JSON.stringify(record)}\n`).join(''),
  spacedLines: (list) => list.map((record) => ` ${JSON.stringify(record)}`).join('\n\n'),
  array: (list) => JSON.stringify(list),
  prettyArray: (list) => `${JSON.stringify(list, null, 2)}\n`,
  prettyObjects: (list) => list.map((record) => JSON.stringify(record, null, '\t')).join('\n'),
  joined: (list) => list.map((record) => JSON.stringify(record)).join(''),
};
const saved = fc.record({
  form: fc.constantFrom(...Object.keys(FORMS)),
  encoding: fc.constantFrom('utf8', 'utf-16le', 'utf-16be'),
  lineEnd: fc.constantFrom('\n', '\r\n'),
  bom: fc.boolean(),
  size: fc.integer({ min: 1, max: 300 }),
});

describe('reading JSON', () => {
  it('lands any records, saved in any form and read in any chunks', async () => {
    await fc.assert(
      fc.asyncProperty(records, saved, async (list, { form, encoding, lineEnd, bom, size }) => {
        const text = FORMS[form](list).replaceAll('\n', lineEnd);
        const landed = await land(iconv.encode(text, encoding, { addBOM: bom }), { source, size });
        expect(objectsOf(landed)).to.deep.equal(JSON.parse(JSON.stringify(list)));
        expect(landed.part.lines).to.equal(list.length);
      }),
      { seed: 11, numRuns: tries(150) },
    );
  });

  it('takes a damaged line for a record exactly when JSON.parse does', async () => {
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom('', ...'"\\{}[],:0-.eu \t')), {
      maxLength: 2,
    });
    const lines = fc
      .tuple(fc.dictionary(keys, fc.jsonValue({ maxDepth: 2 })), edits)
      .map(([record, changes]) =>
        changes.reduce((line, [place, cut, added]) => {
          const at = place % (line.length + 1);
          return line.slice(0, at) + added + line.slice(at + cut);
        }, JSON.stringify(record)),
      );
    const parsed = (line: string): unknown => {
      try {
        const value = JSON.parse(line);
        return typeof value === 'object' && value !== null && !Array.isArray(value) ? value : 'reject';
      } catch {
        return 'reject';
      }
    };
    await fc.assert(
      fc.asyncProperty(fc.array(lines, { maxLength: 10 }), async (given) => {
        const all = ['{"id":1}', ...given];
        const landed = await land(all.join('\n'), { source });
        expect(objectsOf(landed)).to.deep.equal(all.filter((line) => line.trim() !== '').map(parsed));
      }),
      { seed: 12, numRuns: tries(250) },
    );
  });

  it('refuses an array that is cut off anywhere', async () => {
    const text = JSON.stringify(
      [
        { id: 1, note: 'a"]' },
        { id: -2.5e30, note: [true, { x: null }] },
      ],
      null,
      1,
    );
    for (let end = 1; end < text.length; end++)
      expect(await failureOf(land(text.slice(0, end), { source })), text.slice(0, end)).to.be.instanceOf(
        Refusal,
      );
    expect(await refusalOf('[{"id":1},{"id":2}')).to.equal('Its JSON is cut off after record 2.');
    expect(await refusalOf('[{"id":1},{"id":2 "x":3}]')).to.contain('damaged in record 2');
  });

  it('reads records that straddle its blocks, and keys that come late', async () => {
    const list = Array.from({ length: 40_000 }, (_, id) => ({ id, pad: 'é'.repeat(40) }));
    const all = [...list, { note: 'late', id: -1 }];
    const landed = await land(JSON.stringify(all), { source, size: 3 << 20 });
    expect(landed.lines.map((line) => line.split('\x01')[0])).to.deep.equal(all.map(({ id }) => String(id)));
    expect(landed.part.header).to.deep.equal(['id', 'pad', 'note']);
    expect(landed.notes).to.deep.equal(['Ignored: pad.']);
  });

  it('keeps the digits of numbers, and reads a code page', async () => {
    const { lines, notes } = await land(
      iconv.encode('[{"id":9007199254740993,"note":"Genève"},]', 'latin1'),
      { source },
    );
    expect(lines).to.deep.equal(['9007199254740993\x01"Genève"']);
    expect(notes[0]).to.equal('Read as windows-1252.');
  });

  it('goes on after a first line that is broken', async () => {
    expect(objectsOf(await land('te":"x"}\n{"id":2}\n{"id":3}\n'))).to.deep.equal([
      'reject',
      { id: 2 },
      { id: 3 },
    ]);
  });

  it('refuses what passes a limit', async () => {
    expect(await refusalOf(`{"id":${'['.repeat(1e5)}`)).to.contain('limit of 100 levels');
    expect(await refusalOf(`[{"id":1},{"note":"${'x '.repeat(1 << 20)}"}]`)).to.contain('limit of 1 MiB');
    expect(await refusalOf(repeat(2001, (at) => `{"id":1,"k${at}":1}`))).to.contain('limit of 2000');
  });

  it('judges the dates in its strings as those of any file', async () => {
    expect(await refusalOf('{"id":1,"day":"01/02/2024"}')).to.contain('is ambiguous');
    const { part } = await land('{"id":1,"day":"01/02/2024"}\n{"id":2,"Order Date":"25/02/2024"}');
    expect(part.evidence.dates).to.equal('day_first');
  });

  it('refuses a record with two keys for one column', async () => {
    expect(await refusalOf('{"id":1,"ID":2}')).to.contain('are both named for id');
  });

  it('leaves text that only begins like JSON to be read as text', async () => {
    for (const text of ['[id],[note]\n1,a\n', '{id},{note}\n1,a\n', '[2024]\nid,note\n1,a\n'])
      expect((await land(text)).lines).to.deep.equal(['1,a']);
    const whole = sourceOf('columns: { line: string }\nheader: false\ndelimiter: "\\t"');
    expect((await land('{"id":1}\n', { source: whole })).lines).to.deep.equal(['{"id":1}']);
    const dump = sourceOf('columns: { doc: string, id: int }\nheader: false');
    expect((await land('{"id":1}\t5\n', { source: dump })).part.separator).to.equal('\t');
  });

  it('takes a file that nobody named only if it is plainly a table of the source', async () => {
    const small = sourceOf('columns: { id: int, name: string, amount: int }');
    const paperwork = [
      '{"name":"export","rows":3}',
      '{\n"id":"order number","name":"customer","amount":"in USD"}',
      '{"id":7,"name":"export","created":"today"}',
      '[{"name":"id","type":"int"},{"name":"amount","type":"int"}]',
      '["id","name","amount"]',
      '[]',
      '{\n// settings\n}',
      JSON.stringify({ features: Array(200_000).fill({ id: 1 }) }),
    ];
    for (const text of paperwork)
      expect(
        await failureOf(land(text, { source: small, isFound: true })),
        text.slice(0, 60),
      ).to.be.instanceOf(Misfit);
    for (const text of ['[{"id":1,"name":"a","x":1}]', '{"id":1,"name":"a","amount":2}'])
      expect((await land(text, { source: small, isFound: true })).part.lines).to.equal(1);
  });

  it('lands an empty array as no rows, and is not concerned by the keys for text', async () => {
    const { part } = await land('[ ]\n');
    expect(part.lines).to.equal(0);
    expect(
      keysEditedSince(part, sourceOf(`${ORDERS}delimiter: ';'\nheader: false\nskip_footer: 2`)),
    ).to.deep.equal([]);
  });
});
