/** Something in a folder or archive that is not read. */
export interface PassedOver {
  file: string;
  /** Such as `hidden`. */
  reason: string;
}

const HIDDEN = /^(\.[^.]|__MACOSX$|_SUCCESS$|_(common_)?metadata$|_temporary$)/;
const UNFINISHED = /\.(part|partial|filepart|crdownload|download|tmp)$|^~\$|~$|\._COPYING_$/i;
const OTHER_FORMAT = /\.(html?|md|pdf|docx?|rtf|avsc|xml|ya?ml|png|jpe?g|crc|md5|sha\d+|sig|asc|ini|db)$/i;
const DOCUMENT = /^(readme|licen[cs]e|changelog)\b/i;
const DATA = /\.(csv|tsv|psv|tab|dat|gz|bz2|zip|xz|zst|tar|tgz|parquet|orc|avro|jsonl|ndjson)$/i;
const OFTEN_PAPERWORK = /\.(json|xls[xm])$/i;

/** Why a folder of this name is not entered, if it is not. */
export function whyNotEntered(name: string): string | undefined {
  if (HIDDEN.test(name)) return 'hidden';
  return UNFINISHED.test(name) ? 'unfinished' : undefined;
}

/** Why a file at this path in a folder or archive is taken to hold no finished data, if it is. */
export function whyNotData(path: string): string | undefined {
  if (path.split(/[\\/]/).some((part) => HIDDEN.test(part))) return 'hidden';
  const name = path.replace(/.*[\\/]/s, '');
  if (UNFINISHED.test(name)) return 'unfinished';
  if (OTHER_FORMAT.test(name)) return 'not delimited text, by its name';
  return DOCUMENT.test(name) && !DATA.test(name) ? 'a document, by its name' : undefined;
}

/** Such files lie beside the data as manifests and code books, so one that is no table of the source is no fault. */
export function mayBePaperwork(name: string): boolean {
  return OFTEN_PAPERWORK.test(name);
}

export function describePassedOver({ file, reason }: PassedOver): string {
  return `${file} (${reason})`;
}
