import { expect } from 'chai';
import * as z from 'zod';
import { keyHint } from '../../src/project/key-hint.js';

describe('the hint for an unknown key', () => {
  const schema = z.strictObject({
    table: z.string(),
    split: z.strictObject({ later: z.strictObject({ from: z.string() }) }).optional(),
    columns: z.record(z.string(), z.union([z.string(), z.strictObject({ required: z.boolean() })])),
    gates: z.array(z.strictObject({ metric: z.string() })),
  });

  for (const [path, key, hint] of [
    [[], 'tabel', ' Did you mean `table`?'],
    [['columns', 'id'], 'requried', ' Did you mean `required`?'],
    [['gates', 0], 'metrics', ' Did you mean `metric`?'],
    [[], 'metrics', ''],
    [[], 'from', ' It is a key of `split.later`.'],
    [[], 'required', ' It is a key of `columns.*`.'],
    [['split'], 'table', ' It is a key of the top level.'],
  ] as const) {
    it(`names only what would be right for ${[...path, key].join('.')}`, () => {
      expect(keyHint(schema, path, key)).to.equal(hint);
    });
  }
});
