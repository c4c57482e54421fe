import { readFileSync } from 'node:fs';
import { expect } from 'chai';

/** Made by record_scipy.py. */
export const scipy = JSON.parse(readFileSync(new URL('scipy-values.json', import.meta.url), 'utf8'));

/** The rows of the case `millions`. Each value is a multiple of 1/64, so adding a large number to it is exact. */
export const millionsOfRows = {
  sql: `select id % 7 % 4 as g, ((id * id + 3 * id) % 10007 - 5003) * (2 + id % 7 % 4) / 64 + id % 7 % 4 * 1.5d as y
    from range(3000000)`,
  values() {
    const groups: number[][] = [[], [], [], []];
    for (let id = 0; id < 3_000_000; id++) {
      const g = (id % 7) % 4;
      groups[g].push(((((id * id + 3 * id) % 10007) - 5003) * (2 + g)) / 64 + g * 1.5);
    }
    return { ...groups };
  },
};

/** To 7 digits. scipy takes a pair's p-value as `1 - cdf`, so its own is only good to about 1e-10. */
export function expectFigures(actual, expected): void {
  for (const [name, value] of Object.entries(expected)) {
    if (typeof value !== 'number') expect(actual[name], name).to.equal(value);
    else {
      const tolerance = Math.abs(value) * 1e-7 + (name.endsWith('p_adj') ? 1e-10 : 0);
      expect(Number(actual[name] ?? NaN), name).to.be.closeTo(value, tolerance);
    }
  }
}
