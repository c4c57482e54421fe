// What the manifest keeps of how a file's text is to be read.
import * as z from 'zod';

/**
 * What a file's order of dates or decimal mark rests on. A `flag` of `load` overrules all. `proof` is many values
 * that can be read in one way only. A `hint` is a few, and yields to the source. An `outlier` is too rare to follow.
 */
const basis = z.enum(['flag', 'proof', 'hint', 'outlier']);

/** What a file's own values show about how it spells them. */
const evidenceSchema = z.object({
  /** Unless it was all UTF-8. */
  encoding: z.string().optional(),
  dates: z.enum(['month_first', 'day_first']).optional(),
  /** Absent, like `decimalBasis`, in a part that has no `landedWith`. */
  datesBasis: basis.optional(),
  /** The marks between day and month that `dates` holds for. */
  dateMarks: z.string().optional(),
  /** A date that reads both ways, while nothing proves the order. */
  unclearDate: z.string().optional(),
  mixedDates: z.boolean().optional(),
  /** Its dates are a spreadsheet's day numbers. */
  serialDates: z.boolean().optional(),
  /** Unless they count from 1900. */
  serialEpoch: z.literal(1904).optional(),
  decimal: z.enum(['.', ',']).optional(),
  decimalBasis: basis.optional(),
  unclearNumber: z.string().optional(),
  /** It quotes all its text, as R does, so a bare NA is no text. */
  bareNa: z.boolean().optional(),
  /** The numbers of fields that its rows may have. */
  widths: z.array(z.int()),
  /** The fields that are not spelled the plain way. This only decides speed. */
  unusual: z.array(z.int()),
});

/** The decisions that cannot be made again from the landed text. */
const landedWithSchema = z.object({
  /** The `--encoding` of its load. */
  encodingFlag: z.string().optional(),
  /** It had no header. A layout stood in, or else the source's columns in their order. */
  headerless: z.boolean().optional(),
  layout: z.string().optional(),
  /** The lines that were left out at its end, and the source's `skip_footer` if that said so. */
  footerLines: z.int().optional(),
  skipFooter: z.int().optional(),
  /** The source was `verbatim`, so only empty lines were left out below the header. */
  verbatim: z.boolean().optional(),
  /** The sheet that was read, and the source's `sheet` if that said so. */
  sheet: z.string().optional(),
  sheetKey: z.string().optional(),
});

export const textFormatShape = {
  /** What the text was made from, unless that was delimited text. */
  format: z.enum(['json', 'xlsx']).optional(),
  separator: z.string().min(1),
  /** Its quote character or `none`, unless that is `"`. */
  quote: z.string().optional(),
  /** It has quotes somewhere. */
  quoted: z.boolean(),
  /** It escapes a quote, and nothing else, with a backslash. */
  backslash: z.boolean(),
  /** A backslash escapes whatever follows it. */
  escaped: z.boolean().optional(),
  /** It may have values such as `="0619"`. */
  formulas: z.boolean().optional(),
  /** Some of its lines carry marks or odd white space. */
  marked: z.boolean(),
  evidence: evidenceSchema,
  /** Absent in a part that was landed under format 2 of the manifest or earlier. */
  landedWith: landedWithSchema.optional(),
};

export type Evidence = z.infer<typeof evidenceSchema>;
/** What the user says of a file, which counts above what its values suggest. */
export type Declared = Pick<Evidence, 'dates' | 'decimal' | 'encoding'>;
export type TextFormat = z.infer<z.ZodObject<typeof textFormatShape>> & { header: string[] };
