/** `npm run test:load` runs every case of the tests of loading. `npm test` runs a few of each kind. */
export const IS_BROAD = process.env.FAREHOUSE_TEST_LOAD === 'all';

/** For the cases that only the longer suite runs. */
export const broad = IS_BROAD ? it : () => undefined;

/** How often to try a property, given how often the longer suite does. */
export function tries(count: number): number {
  return IS_BROAD ? count : Math.ceil(count / 10);
}
