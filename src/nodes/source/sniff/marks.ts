/** What a landed line says beyond its fields, in characters that Unicode reserves for internal use. */
export const MARKS = {
  /** Line breaks within quotes. */
  lf: '\ufdd0',
  cr: '\ufdd1',
  /** Leads a last line that was cut off. */
  cut: '\ufdd2',
} as const;

/** White space that is trimmed from a value besides spaces: tab, NUL, no-break space, zero-width space and BOM. */
export const ODD_SPACES = '\t\0\u00a0\u200b\ufeff';
