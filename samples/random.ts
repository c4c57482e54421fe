import { createHash } from 'node:crypto';

/** The next number in [0, 1). */
export type Random = () => number;

/** A stream that depends only on its labels. Doty-Humphrey's sfc32, seeded from their hash. */
export function createRandom(...labels: (string | number)[]): Random {
  const seed = createHash('sha256').update(JSON.stringify(labels)).digest();
  const state = Int32Array.from([0, 4, 8, 12], (offset) => seed.readInt32LE(offset));
  return () => {
    const b = state[1]!;
    const c = state[2]!;
    const count = state[3]!;
    const next = (state[0]! + b + count) | 0;
    state[0] = b ^ (b >>> 9);
    state[1] = c + (c << 3);
    state[2] = ((c << 21) | (c >>> 11)) + next;
    state[3] = count + 1;
    return (next >>> 0) / 2 ** 32;
  };
}

/** A whole number from `low` to `high`, both included. */
export function between(random: Random, low: number, high: number): number {
  return low + Math.floor(random() * (high - low + 1));
}

export function oneOf<T>(random: Random, items: readonly T[]): T {
  return items[Math.floor(random() * items.length)]!;
}

/** Prepares draws in proportion to `weight`. */
export function weighted<T>(items: readonly T[], weight: (item: T) => number): (random: Random) => T {
  let total = 0;
  const ends = Float64Array.from(items, (item) => (total += weight(item)));
  return (random) => {
    const target = random() * total;
    let low = 0;
    let high = items.length - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (ends[middle]! > target) high = middle;
      else low = middle + 1;
    }
    return items[low]!;
  };
}

/** Mean 0 and variance 1, with a long right tail as fares have. It is a gamma, so never under -1.74. */
export function skewedNoise(random: Random): number {
  return (-Math.log((1 - random()) * (1 - random()) * (1 - random())) - 3) / Math.sqrt(3);
}
