import { FarehouseError } from '../../errors.js';
import { readBatchOutput } from './batch-output.js';
import { ANYTHING, type Check, type Examination } from './check.js';

const OR_MLLIB = "Or train those nodes with MLlib's `algorithm: gbt`.";

export function usesXgboost({ project }: Examination['warehouse']): boolean {
  return [...project.nodes.values()].some((node) => node.needsXgboost);
}

export function xgboostOutput(dir: string): string {
  return `${dir}/xgboost`;
}

/** Reads what the batch of the `livy` check found, since a second batch would double the wait. */
export const xgboostCheck: Check = {
  name: 'xgboost',
  needs: ['livy'],
  service: 'livy',
  async run(examination) {
    const found = await readBatchOutput(examination, xgboostOutput(examination.dir));
    const version = /^version (\S+)$/.exec(found ?? '')?.[1];
    if (version !== undefined) return `fitted a model with XGBoost ${version} in that batch`;
    throw new FarehouseError(`The batch could not train with XGBoost: ${found ?? 'it left no result'}`);
  },
  labFix: `Run \`farehouse lab up\`, which installs XGBoost or says why it cannot. ${OR_MLLIB}`,
  fixes: [
    [
      /dynamic (resource )?allocation/i,
      `Set \`spark.dynamicAllocation.enabled: false\` and \`spark.executor.instances\` under \`spark\` in the profile. ${OR_MLLIB}`,
    ],
    [
      /No module named|ImportError|must be installed|could not be loaded/,
      `Install xgboost-cpu, pandas, pyarrow and scikit-learn in the Python of every worker. ${OR_MLLIB}`,
    ],
    [ANYTHING, `See that the executors can reach each other and the driver on any port. ${OR_MLLIB}`],
  ],
};
