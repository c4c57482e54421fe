import { concealEnv } from '../../env.js';
import { FarehouseError } from '../../errors.js';
import type { Node } from '../../nodes/node.js';
import type { ProjectWarehouse } from '../../project-warehouse.js';
import { ancestorsOf } from '../../project/graph.js';
import { readSessionSettings, type SparkSettings } from '../../warehouse/result-settings.js';
import { Analyser } from '../check/analyser.js';
import { faultOf } from '../check/problem.js';
import { runTest, type Differences } from './run-test.js';
import type { UnitTest } from './test-file.js';

export interface TestResult extends Differences {
  node: string;
  name: string;
  ok: boolean;
  /** Where its expected rows are. */
  file: string;
  line: number;
  /** Why it could not run. */
  error?: string;
}

/** Runs unit tests. It reads no table, takes no lock and changes nothing. */
export async function testProject(
  warehouse: ProjectWarehouse<Node>,
  tests: readonly UnitTest[],
  signal: AbortSignal,
): Promise<{ ok: boolean; tests: TestResult[] }> {
  const session = await readSessionSettings(warehouse.sql({ signal }));
  const analyser = new Analyser(warehouse, signal);
  const results = await Promise.all(tests.map((test) => resultOf(test, analyser, session)));
  return { ok: results.every(({ ok }) => ok), tests: results };
}

async function resultOf(test: UnitTest, analyser: Analyser, session: SparkSettings): Promise<TestResult> {
  const { node, name, file, line } = test;
  const identity = { node: node.name, name, file: file.path, line };
  try {
    await requireAnalysed(node, analyser);
    const { missing, unexpected } = await analyser.limit(() => runTest(test, analyser, session));
    return { ...identity, ok: missing.length + unexpected.length === 0, missing, unexpected };
  } catch (error) {
    return {
      ...identity,
      ok: false,
      missing: [],
      unexpected: [],
      error: concealEnv(faultOf(error, analyser.signal)),
    };
  }
}

/** The types of the given rows come from the inputs' own files, so a fault in one of those is the one to show. */
async function requireAnalysed(node: Node, analyser: Analyser): Promise<void> {
  const { isKnown, skipped } = await analyser.analyse(node);
  if (isKnown) return;
  for (const name of [node.name, ...ancestorsOf(analyser.warehouse.project, node.name)]) {
    const analysed = await analyser.analysed.get(name);
    if (analysed?.isKnown === false && analysed.problems.length > 0)
      throw new FarehouseError(analysed.problems.join('\n'));
  }
  throw new FarehouseError(
    `${node.name} cannot be tested yet: ${skipped}. Run \`farehouse run +${node.name}\` once.`,
  );
}
