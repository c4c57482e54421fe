import * as z from 'zod';
import { hash } from '../../hash.js';
import type { Segment, Version } from '../version.js';
import { versionsOf, type NodeState } from './state.js';
import { earlierFields, nodeFields, segmentSchema, versionSchema } from './schemas.js';

/**
 * The state, cut into pieces that can be written one by one. For the node `db.t` they are:
 * - `db.t`: which versions it has. Null once the node is dropped.
 * - `db.t/ID`: a version.
 * - `db.t/segments/HASH`: a stretch of a long list of segments. Versions that have it in common share it.
 */
export type Records = Map<string, unknown>;

/** A list of segments is cut up from this length, into stretches that are about as long. */
const STRETCH = 32;

const LISTS = ['segments', 'expired'] as const;

const nodeSchema = z.object({
  ...nodeFields,
  current: z.string().optional(),
  earlier: z.array(z.object({ ...earlierFields, version: z.string(), amended: z.boolean().optional() })),
  staleReason: z.string().optional(),
  hadRows: z.boolean().optional(),
  lastBuild: z.int().optional(),
});
const versionRecordSchema = z.object({
  version: versionSchema,
  /** By table and list, as in `db.t segments`: the keys of the stretches that stand for it. */
  stretches: z.record(z.string(), z.array(z.string())).optional(),
});
const stretchSchema = z.array(segmentSchema);

interface Stretch {
  segments: Segment[];
  key: string;
  record: unknown;
}

/** Versions and segments are immutable, so each is encoded once, and not at all if it was read. */
const encoded = new WeakMap<Version, Records>();
const stretchesByFirst = new WeakMap<Segment, Stretch>();

export function nodeOfRecord(key: string): string {
  return key.split('/', 1).join('');
}

export function encodeNode(name: string, node: NodeState): Records {
  const earlier = node.earlier.map((entry) => ({ ...entry, version: entry.version.id }));
  const records: Records = new Map([[name, { ...node, current: node.current?.id, earlier }]]);
  for (const version of versionsOf(node)) {
    const own = encoded.get(version) ?? encodeVersion(name, version);
    encoded.set(version, own);
    for (const [key, record] of own) records.set(key, record);
  }
  return records;
}

function encodeVersion(name: string, version: Version): Records {
  const records: Records = new Map();
  const tables = { ...version.tables };
  let stretches: Record<string, string[]> | undefined;
  const store = (segments: Segment[]): string => {
    const { key, record } = encodeStretch(name, segments);
    records.set(key, record);
    return key;
  };
  for (const [table, content] of Object.entries(version.tables)) {
    const rest = { ...content };
    for (const list of LISTS) {
      const segments = content[list] ?? [];
      if (segments.length < STRETCH) continue;
      stretches = { ...stretches, [`${table} ${list}`]: stretchesOf(segments).map(store) };
      rest[list] = [];
    }
    tables[table] = rest;
  }
  return records.set(`${name}/${version.id}`, { version: { ...version, tables }, stretches });
}

function encodeStretch(name: string, segments: Segment[]): Stretch {
  const known = segments[0] && stretchesByFirst.get(segments[0]);
  const isKnown =
    known?.segments.length === segments.length &&
    nodeOfRecord(known.key) === name &&
    known.segments.every((segment, at) => segment === segments[at]);
  if (isKnown) return known;
  // Parsed, so that its keys are in the order that they have when it has been read back.
  const key = `${name}/segments/${hash(stretchSchema.parse(segments)).slice(0, 16)}`;
  return remember({ segments, key, record: segments });
}

function remember(stretch: Stretch): Stretch {
  if (stretch.segments[0]) stretchesByFirst.set(stretch.segments[0], stretch);
  return stretch;
}

/** Cuts by the segments' random ids, not by position, so that adding or removing one leaves the other stretches alone. */
function stretchesOf(segments: readonly Segment[]): Segment[][] {
  const stretches: Segment[][] = [];
  let start = 0;
  segments.forEach(({ id }, index) => {
    const isLast = index === segments.length - 1 || parseInt(id.slice(-2), 16) % STRETCH === 0;
    if (!isLast) return;
    stretches.push(segments.slice(start, index + 1));
    start = index + 1;
  });
  return stretches;
}

/** Throws a `ZodError` when a record is missing or is not what it should be. */
export function decodeNodes(records: Records): Record<string, NodeState> {
  const parsedStretches = new Map<string, Stretch>();
  const stretchAt = (key: string): Stretch => {
    const record = records.get(key);
    const stretch =
      parsedStretches.get(key) ?? remember({ segments: stretchSchema.parse(record), key, record });
    parsedStretches.set(key, stretch);
    return stretch;
  };
  const versionAt = (key: string): Version => {
    const { version, stretches } = versionRecordSchema.parse(records.get(key));
    const own: Records = new Map([[key, records.get(key)]]);
    for (const [table, content] of Object.entries(version.tables)) {
      for (const list of LISTS) {
        const found = stretches?.[`${table} ${list}`]?.map(stretchAt);
        if (!found) continue;
        // `flatMap` takes many times as long over thousands of segments.
        content[list] = ([] as Segment[]).concat(...found.map(({ segments }) => segments));
        for (const stretch of found) own.set(stretch.key, stretch.record);
      }
    }
    encoded.set(version, own);
    return version;
  };

  const nodes: Record<string, NodeState> = {};
  for (const [name, record] of records) {
    if (record === null || name !== nodeOfRecord(name)) continue;
    const node = nodeSchema.parse(record);
    nodes[name] = {
      ...node,
      current: node.current === undefined ? undefined : versionAt(`${name}/${node.current}`),
      earlier: node.earlier.map((entry) => ({ ...entry, version: versionAt(`${name}/${entry.version}`) })),
    };
  }
  return nodes;
}
