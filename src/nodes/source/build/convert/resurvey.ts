// An older part says which order of dates or decimal mark its file showed, but not how clearly. Its landed text does.
import type { BuildContext } from '../../../build.js';
import { partsDir, type NamedPart } from '../../landing/manifest.js';
import { readPart } from '../../landing/part-files.js';
import type { Bytes } from '../../read/peek.js';
import { describeContradictions, mayBeOutvoted } from '../../sniff/conventions.js';
import { columnMatcher } from '../../sniff/match-columns.js';
import { Survey } from '../../sniff/survey.js';
import type { Evidence } from '../../sniff/text-format.js';
import type { Source } from '../../spec/source-spec.js';

/** The parts, with a basis for whatever in an older one's evidence contradicts the source. */
export async function resurveyOlderParts(
  source: Source,
  parts: readonly NamedPart[],
  { warehouse, signal, log }: BuildContext,
): Promise<NamedPart[]> {
  const dir = partsDir(warehouse, source.name);
  const surveyed: NamedPart[] = [];
  for (const part of parts) {
    if (mayBeOutvoted(part, source).length === 0) {
      surveyed.push(part);
      continue;
    }
    const evidence = await resurvey(part, source, readPart(warehouse.hdfs, dir, part, signal));
    for (const note of describeContradictions(evidence, source)) log(`${part.name}: ${note}`);
    surveyed.push({ ...part, evidence });
  }
  return surveyed;
}

/** What the text does not show by itself was said by a flag of its load. */
export async function resurvey(part: NamedPart, source: Source, text: Bytes): Promise<Evidence> {
  const { header, evidence } = part;
  const match = columnMatcher(source)(header);
  const survey = new Survey({ dialect: part, header, headerWidth: header.length, match });
  for await (const block of text) survey.read(block);
  const found = survey.evidence(part.lines);
  const datesAreShown = found.dates === evidence.dates && evidence.unclearDate === undefined;
  const markIsShown = found.decimal === evidence.decimal && evidence.unclearNumber === undefined;
  return {
    ...evidence,
    datesBasis: datesAreShown ? found.datesBasis : 'flag',
    decimalBasis: markIsShown ? found.decimalBasis : 'flag',
  };
}
