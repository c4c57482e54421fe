import * as z from 'zod';
import { segmentsOf } from '../version.js';
import { versionsOf, type NodeState } from './state.js';
import { earlierFields, nodeFields, versionSchema } from './schemas.js';

const nodeSchema = z
  .object({
    ...nodeFields,
    current: versionSchema.optional(),
    earlier: z.array(z.object({ ...earlierFields, version: versionSchema })),
    doubt: z.string().optional(),
  })
  .transform(({ doubt, ...node }): NodeState => {
    const segments = versionsOf(node).flatMap(segmentsOf);
    return { ...node, staleReason: doubt, hadRows: segments.some(({ rows }) => rows > 0) || undefined };
  });

/** Format 1 kept the whole state in one file. It is read as it is, and the first change writes format 2. */
export const format1Schema = z.object({
  format: z.literal(1),
  nodes: z.record(z.string(), nodeSchema),
  preserved: z.array(z.string()),
});
