// The packaged ports of R's ptukey give NaN under 2 degrees of freedom and only 3 digits above 25,000,
// so both integrals are taken here. The integrands are smooth bells, on which equal steps converge fast.
import erfc from '@stdlib/math-base-special-erfc';

/** From here on scipy takes the degrees of freedom as infinite, and so do we, to give the same figures. */
const INFINITE_DF = 100_000;
const NEGLIGIBLE = 1e-13;

/** The chance that the studentized range of `groups` means exceeds `q`. Small tails keep their digits. */
export function studentizedRangeTail(q: number, groups: number, df: number): number {
  if (q <= 0) return 1;
  if (q * q === Infinity) return 0;
  if (df >= INFINITE_DF) return Math.min(1, rangeTail(q, groups));
  // The density of the log of the estimated deviation, up to a constant.
  const density = (t: number): number => Math.exp(df * (t - Math.expm1(2 * t) / 2));
  const step = Math.min(0.06, 0.5 / Math.sqrt(df));
  const peak = -Math.log1p((q * q) / (2 * df)) / 2;
  const tail = integrate((t) => density(t) * rangeTail(q * Math.exp(t), groups), peak, step);
  return Math.min(1, tail / integrate(density, 0, step));
}

/** The `q` that is exceeded with chance `alpha`, by the secant method on logarithms. */
export function studentizedRangeCritical(alpha: number, groups: number, df: number): number {
  const miss = (logQ: number): number => Math.log(studentizedRangeTail(Math.exp(logQ), groups, df) / alpha);
  // The largest of many normal values is near this, so the search starts close to the answer.
  let before = Math.log(2 * Math.sqrt(Math.log(groups / alpha)));
  let missBefore = miss(before);
  let guess = before + 0.05;
  while (Math.abs(guess - before) > 1e-10) {
    const missNow = miss(guess);
    const move = (missNow * (guess - before)) / (missBefore - missNow);
    [before, missBefore] = [guess, missNow];
    guess += Math.max(-1, Math.min(1, move));
  }
  return Math.exp(guess);
}

/** The chance that the range of standard normal values exceeds `width`, summed over where the largest lies. */
function rangeTail(width: number, groups: number): number {
  const largestAt = (z: number): number => {
    const below = normalCdf(z);
    const farBelow = Math.min(1, normalCdf(z - width) / below);
    const anyFarBelow = -Math.expm1((groups - 1) * Math.log1p(-farBelow));
    return Math.exp((-z * z) / 2) * below ** (groups - 1) * anyFarBelow;
  };
  const peak = Math.max(width / 2, Math.sqrt(Math.log(groups)));
  return (groups / Math.sqrt(2 * Math.PI)) * integrate(largestAt, peak, groups > 10 ? 0.15 : 0.3);
}

function normalCdf(z: number): number {
  return erfc(-z / Math.SQRT2) / 2;
}

/** The area under a function with one hump, walking out both ways from near its top. */
function integrate(curve: (x: number) => number, start: number, step: number): number {
  let sum = curve(start);
  for (const direction of [step, -step]) {
    for (let count = 1, height = Infinity; height > sum * NEGLIGIBLE; count++) {
      height = curve(start + count * direction);
      sum += height;
    }
  }
  return sum * step;
}
