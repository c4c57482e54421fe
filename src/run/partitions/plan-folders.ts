import { valuesOfPath } from '../../migrate/partitions.js';
import type { PartitionSegment } from '../../warehouse/version.js';

const FOLDER_LIST = /FileIndex\(\d+ paths\)\[(.*?)\](?=, |$)/gm;
const SCAN = /Scan \w+ (?:spark_catalog\.)?(\w+\.\w+) ?\[.*/g;
const PRUNED = /Pruned Partitions: \[(.*?)\]\]/;

/** What a plan of Spark's reads: folders, and for a table in Hive's own formats, partitions. `keysOf` gives the same names. */
export function foldersIn(plan: string): string[] {
  const folders = [...plan.matchAll(FOLDER_LIST)].flatMap(([, list = '']) => list.split(', ').map(pathOf));
  const partitions = [...plan.matchAll(SCAN)].flatMap(([scan, table = '']) => {
    if (scan.includes('CatalogFileIndex(')) return [wholeTable(table)];
    if (!scan.includes('HiveTableRelation')) return [];
    const [, pruned] = PRUNED.exec(scan) ?? [];
    if (pruned === undefined) return [wholeTable(table)];
    return [...pruned.matchAll(/\((.*?)\)(?=, \(|$)/g)].map(([, pairs = '']) =>
      partitionKey(table, pairs.replaceAll(', ', '/')),
    );
  });
  return [...folders, ...partitions];
}

/** The names that a plan may have for a partition. */
export function keysOf(table: string, { id, partition: { location, picked } }: PartitionSegment): string[] {
  if (picked)
    return [...picked.folders.map(pathOf), ...picked.names.map((name) => partitionKey(table, name))];
  return [location === undefined ? id : pathOf(location)];
}

/** Stands for all the partitions of a table, where the plan lists none because no filter picks any. */
export function wholeTable(table: string): string {
  return `all of ${table}`;
}

function partitionKey(table: string, name: string): string {
  return `${table} ${JSON.stringify(Object.entries(valuesOfPath(name)).sort())}`;
}

function pathOf(uri: string): string {
  return uri.replace(/^\w+:(\/\/[^/]*)?/, '').replace(/\/$/, '');
}
