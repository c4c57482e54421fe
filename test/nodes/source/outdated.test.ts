import { expect } from 'chai';
import { contradictionNotes, requireLandedAsDeclared } from '../../../src/nodes/source/outdated.js';
import { flagsToLoadAgain, supersedes } from '../../../src/nodes/source/sniff/load-again.js';
import { land, ORDERS, sourceOf } from './orders.js';

describe('a file that was landed before its source was edited', () => {
  const text = Buffer.from('id,note,day\n1,crème,03/04/2024\n2,b,03/04/2024\n', 'latin1');
  const declared = { dates: 'day_first' } as const;
  const landed = async () => ({ ...(await land(text, { declared })).part, id: 'a', name: 'in/a.csv' });
  const czech = sourceOf(`${ORDERS}encoding: windows-1250`);

  it('stops the build until it is read again, which it is with its own flags', async () => {
    const part = await landed();
    expect(() => requireLandedAsDeclared([part], czech)).to.throw(/in\/a.csv \(encoding\)/);
    expect(flagsToLoadAgain([part], sourceOf(), {})).to.equal(undefined);

    const again = await land(text, { source: czech, declared: flagsToLoadAgain([part], czech, {}) });
    expect([again.lines[0], again.part.evidence.dates]).to.deep.equal(['1,crčme,03/04/2024', 'day_first']);
    expect(supersedes(again.part, part, czech)).to.equal(true);
    expect(supersedes(again.part, again.part, czech)).to.equal(false);
  });

  it('gets only a warning for its encoding if an earlier release landed it', async () => {
    const older = { ...(await landed()), landedWith: undefined };
    expect(() => requireLandedAsDeclared([older], czech)).not.to.throw();
    expect(contradictionNotes([older], czech).join()).to.match(
      /in\/a.csv: It was read as windows-1252.*--encoding/,
    );
  });
});
