/** The first of 1, 2, 5, 10, 20... that is no less. */
export function roundStep(step: number): number {
  if (!(step > 0 && Number.isFinite(step))) return 1;
  const unit = 10 ** Math.floor(Math.log10(step));
  return Number((([1, 2, 5].find((times) => times * unit >= step) ?? 10) * unit).toPrecision(1));
}
