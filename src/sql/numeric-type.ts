/** Whether a type, as the server names it, is an integer, a float or a decimal. */
export function isNumericType(type: string): boolean {
  return /^(?:(?:tiny|small|big)?int|float|double|decimal)\b/i.test(type);
}
