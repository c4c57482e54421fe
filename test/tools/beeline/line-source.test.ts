import { join } from 'node:path';
import { expect } from 'chai';
import { readText } from '../../../src/tools/beeline/line-source.js';
import { Workplace } from './runners.js';

describe('readText', () => {
  const text = "select 'Zürich';";
  const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
  const ENCODED = {
    'UTF-8 with a mark': Buffer.from(`\ufeff${text}`),
    'UTF-16 LE': utf16,
    'UTF-16 BE': Buffer.from(utf16).swap16(),
    'Windows-1252': Buffer.from(text, 'latin1'),
  };
  for (const [name, bytes] of Object.entries(ENCODED)) {
    it(`reads a script in ${name}`, async () => {
      const place = new Workplace();
      place.write({ script: bytes });
      expect(await readText(join(place.dir, 'script')).finally(() => place.remove())).to.equal(text);
    });
  }
});
