import { anovaKind } from './anova/anova-kind.js';
import { exportKind } from './export/export-kind.js';
import { externalKind } from './external/external-kind.js';
import { mlKind } from './ml/ml-kind.js';
import { modelKind } from './model/model-kind.js';
import type { NodeKind } from './node.js';
import { sourceKind } from './source/source-kind.js';

/** Every kind of node. A new kind is a folder beside this file, and an entry here. */
export const KINDS: readonly NodeKind[] = [
  sourceKind,
  externalKind,
  modelKind,
  anovaKind,
  mlKind,
  exportKind,
];
