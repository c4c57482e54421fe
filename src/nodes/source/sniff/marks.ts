/** What a landed line says beyond its fields, in characters that Unicode reserves for internal use. */
export const MARKS = {
  /** Line breaks within quotes. */
  lf: '\ufdd0',
  cr: '\ufdd1',
  /** Leads a last line that was cut off. */
  cut: '\ufdd2',
  /** While Spark splits a line: a separator of several characters, and what a backslash escapes. */
  separator: '\ufdd3',
  escapedBackslash: '\ufdd4',
  escapedSeparator: '\ufdd5',
  escapedQuote: '\ufdd6',
  /** Follows a number that its file held as a number, so that its point is no thousands separator. */
  number: '\ufdd7',
  /** Leads a line that is not a JSON object. */
  unparsed: '\ufdd8',
} as const;

/** White space that is trimmed from a value besides spaces: tab, NUL, no-break space, zero-width space and BOM. */
export const ODD_SPACES = '\t\0\u00a0\u200b\ufeff';
