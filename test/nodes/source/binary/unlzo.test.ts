import { expect } from 'chai';
import { unlzo } from '../../../../src/nodes/source/binary/unlzo.js';
import { runWriter } from '../../../support/writers.js';

/** Noise, runs, and copies from every distance, so that each kind of match occurs. */
const WRITER = `import json, lzokay, random
random.seed(1)
def sample(pieces):
    data = bytearray(random.randbytes(random.randint(1, 5)))
    for _ in range(pieces):
        start = max(0, len(data) - random.choice([1, 9, 1000, 3000, 20000, 45000]))
        data += data[start:start + random.choice([2, 3, 4, 8, 40, 600])]
        data += random.randbytes(random.choice([0, 1, 3, 4, 20, 300]))
    return bytes(data)
print(json.dumps([[data.hex(), lzokay.compress(data).hex()] for data in map(sample, [0, 1, 2, 5, 20, 100, 600] * 4)]))`;

describe('an LZO block', () => {
  let blocks: Buffer[][];
  before(() => {
    const pairs: string[][] = JSON.parse(String(runWriter(WRITER)));
    blocks = pairs.map((pair) => pair.map((hex) => Buffer.from(hex, 'hex')));
  });

  it('gives what another program packed', () => {
    for (const [data, packed] of blocks) expect(unlzo(packed!, data!.length).equals(data!)).to.equal(true);
  });

  it('fails when it is cut short, or comes to more than its limit', () => {
    for (const [data, packed] of blocks) {
      expect(() => unlzo(packed!.subarray(0, -1), data!.length)).to.throw(RangeError);
      expect(() => unlzo(packed!, data!.length - 1)).to.throw(RangeError);
    }
  });
});
