import type { DeclaredNode } from '../../project/node.js';
import type { YamlPath } from '../../project/parse-yaml.js';
import type { NodeDefinition } from '../node.js';
import type { ApplyFile } from './spec.js';
import type { TrainSpec } from './train-spec.js';

export type ApplySpec = Pick<ApplyFile, 'apply' | 'table' | 'where' | 'key' | 'split'>;

/** What an `.ml.yaml` file asks for. */
export interface MlFile<Spec = TrainSpec | ApplySpec> {
  name: string;
  spec: Spec;
  spark: NodeDefinition['spark'];
  /** A message with the file, line and caret of this value. */
  describeAt: (path: YamlPath, message: string) => string;
}

export interface MlDefinition extends NodeDefinition {
  ml: MlFile;
}

/** Undefined unless the node trains a model. */
export function trainingOf(node: DeclaredNode): MlFile<TrainSpec> | undefined {
  const { ml } = node as Partial<MlDefinition>;
  return ml && 'algorithm' in ml.spec ? { ...ml, spec: ml.spec } : undefined;
}
