import { expect } from 'chai';
import { readManifest } from '../../src/nodes/source/landing/manifest.js';
import type { ProjectWarehouse } from '../../src/project-warehouse.js';
import { readSegments } from '../../src/warehouse/catalog.js';
import { namesInUse } from '../../src/warehouse/state/state.js';
import { readState } from '../../src/warehouse/state/read-state.js';
import type { Shop } from './shop.js';

/** Every file below a directory. */
export async function filesBelow(warehouse: ProjectWarehouse, dir: string): Promise<string[]> {
  const entries = await warehouse.hdfs.list(dir);
  const below = entries.map(({ name, type }) =>
    type === 'file' ? [`${dir}/${name}`] : filesBelow(warehouse, `${dir}/${name}`),
  );
  return (await Promise.all(below)).flat();
}

/** After one more run, HDFS and the metastore hold nothing that the stored records do not list. */
export async function expectNoOrphans(shop: Shop): Promise<void> {
  await shop.run();
  const { warehouse } = shop;
  const { segmentDirs, segmentTables } = await readSegments(warehouse, new AbortController().signal);
  const used = namesInUse(await readState(warehouse));
  expect(
    [...segmentDirs, ...segmentTables].filter((name) => !used.has(name)),
    'segments',
  ).to.deep.equal([]);

  const { parts, retired } = (await readManifest(warehouse, 'shop.orders'))!;
  const listed = [...parts.map(({ id, pack }) => pack?.name ?? id), ...retired, 'manifest.', '/lock.'];
  const files = [
    ...(await filesBelow(warehouse, warehouse.path('landing'))),
    ...(await filesBelow(warehouse, warehouse.path('locks', 'run'))),
  ];
  expect(
    files.filter((path) => !listed.some((part) => path.includes(part))),
    'landed files and drafts',
  ).to.deep.equal([]);
}
