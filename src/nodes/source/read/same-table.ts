// Publishers put one table into an archive in several formats, under one name with different endings.

/** Best first. Plain text leads because it is what an archive of mixed formats has always loaded. */
const FORMATS = [
  { format: 'text', ending: /\.(csv|tsv|psv|tab|txt|dat)(\.(gz|bz2))?$/i },
  { format: 'parquet', ending: /(\.(snappy|gz|zstd|lz4))?\.(parquet|parq|pq)(\.\w{2,3})?$/i },
  { format: 'orc', ending: /(\.(snappy|zlib|zstd|lz4))?\.orc(\.\w{2,3})?$/i },
  { format: 'avro', ending: /\.avro(\.\w{2,3})?$/i },
  { format: 'text', ending: /\.(csv|tsv|psv|tab|txt|dat)\.(zip|xz|zst)$/i },
  { format: 'json', ending: /\.(json|jsonl|ndjson)(\.(gz|bz2|zip|xz|zst))?$/i },
  { format: 'workbook', ending: /\.xls[xm]$/i },
  { format: 'asc', ending: /\.asc\.(zip|xz|zst)$/i },
];

function parse(name: string): { stem: string; format: string | undefined; rank: number } {
  const rank = FORMATS.findIndex(({ ending }) => ending.test(name));
  const found = FORMATS[rank];
  return { stem: found ? name.replace(found.ending, '') : name, format: found?.format, rank };
}

export function isPlainText(name: string): boolean {
  return parse(name).rank === 0;
}

export function isJsonOrWorkbook(name: string): boolean {
  return /\.(json|jsonl|ndjson|xls[xm])(\.(gz|bz2))?$/i.test(name);
}

/** The same order, but where one table has several formats, the best of them comes first. */
export function bestFormatFirst<T extends { name: string }>(entries: readonly T[]): T[] {
  const byStem = new Map<string, T[]>();
  for (const entry of entries) {
    const { stem } = parse(entry.name);
    byStem.set(stem, [...(byStem.get(stem) ?? []), entry]);
  }
  for (const same of byStem.values()) same.sort((a, b) => parse(a.name).rank - parse(b.name).rank);
  return entries.map((entry) => byStem.get(parse(entry.name).stem)?.shift() ?? entry);
}

/** The tables that have been taken from one archive or folder. */
export class SameTables {
  private readonly byStem = new Map<string, { name: string; format: string }>();

  add(name: string): void {
    const { stem, format } = parse(name);
    if (format !== undefined && !this.byStem.has(stem)) this.byStem.set(stem, { name, format });
  }

  whyRepeated(name: string): string | undefined {
    const { stem, format } = parse(name);
    const taken = this.byStem.get(stem);
    if (!taken || format === undefined || format === taken.format) return undefined;
    return `by its name, ${taken.name} in another format`;
  }
}
