import { expect } from 'chai';
import { acceptFiles } from '../../../../src/nodes/source/build/accept-files.js';

type Files = Record<string, string[]>;
const contentsOf = (parts: string[]) => parts.map((part) => ({ part }));

/** The parts whose rows count. One called `bad…` fails its types, and `x'` has the content of `x`. */
async function accepted(now: Files, earlier: Files, repeats: Record<string, string> = {}) {
  const accountOf = (id: string) => ({
    id,
    rows: 1,
    heldBack: id.startsWith('bad') ? 'Rejects.' : undefined,
  });
  const { accounts } = await acceptFiles(
    Object.entries(now).map(([name, parts]) => ({ name, contents: contentsOf(parts) })),
    new Map(Object.entries(earlier).map(([name, parts]) => [name, contentsOf(parts)])),
    {
      convert: async () => undefined,
      accountOf,
      hashOf: (id) => id.replace("'", ''),
      findDuplicates: async (ids) =>
        new Map([...ids].filter((id) => ids.has(repeats[id])).map((id) => [id, { id, heldBack: 'Shared.' }])),
    },
  );
  return [...accounts.values()].filter(({ heldBack }) => !heldBack).map(({ id }) => id);
}

describe('accepting files', () => {
  it('takes a sound replacement, and the earlier content in place of one that is held back', async () => {
    expect(await accepted({ a: ['a2'], b: ['bad'] }, { a: ['a1'], b: ['b1'] })).to.have.members(['a2', 'b1']);
  });

  it('replaces an archive whole, unless it only gained members', async () => {
    expect(await accepted({ z: ['m2', 'bad'] }, { z: ['m1', 'n1'] })).to.have.members(['m1', 'n1']);
    expect(await accepted({ z: ['m1', 'n1', 'bad'] }, { z: ['m1'] })).to.have.members(['m1', 'n1']);
  });

  it('holds back a replacement that overlaps the rows which another one failed to replace', async () => {
    const now = { a: ['a2'], b: ['b2'], c: ['c1'] };
    const earlier = { a: ['a1'], b: ['b1'], c: ['c1'] };
    expect(await accepted(now, earlier, { a2: 'c1', b2: 'a1' })).to.have.members(['a1', 'b1', 'c1']);
  });

  it('counts earlier content once when it is also loaded under another name', async () => {
    expect(await accepted({ a: ['bad'], backup: ["a1'"] }, { a: ['a1'] })).to.deep.equal(["a1'"]);
  });
});
