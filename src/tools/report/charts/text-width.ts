/** The width of Helvetica's characters, in ems. */
const WIDTHS: readonly (readonly [RegExp, number])[] = [
  [/[ijl'|]/, 0.23],
  [/[ ftI.,:;!/[\]]/, 0.28],
  [/[r()-]/, 0.34],
  [/[mwMW%@…]/, 0.87],
  [/[A-Z&]/, 0.7],
  [/[\u2e80-\uffff]/, 1],
];

/** Without a canvas Vega takes every character as 0.8 em, which leaves wide margins and cuts labels short. */
export function textWidth(text: string, fontSize: number): number {
  let ems = 0;
  for (const character of text) ems += WIDTHS.find(([pattern]) => pattern.test(character))?.[1] ?? 0.56;
  return ems * fontSize;
}
