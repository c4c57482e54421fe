import { chmodSync } from 'node:fs';
import { delimiter } from 'node:path';
import { packageFile } from '../../src/package-file.js';
import { Sandbox } from '../support/sandbox.js';
import { followTutorial } from './follow-tutorial.js';

describe('the tutorial', () => {
  let box: Sandbox;
  before(() => {
    box = new Sandbox({
      // The same warehouse as the tutorial's project, so that `destroy` removes it.
      'farehouse.yaml': 'name: shop\n',
      'hql/shop/revenue.hql': 'select 1\n',
      'bin/farehouse': '#!/bin/sh\nexec "$TEST_NODE" "$TEST_MAIN" --namespace "$TEST_NAMESPACE" "$@"\n',
    });
    chmodSync(box.path('bin/farehouse'), 0o755);
  });
  after(() => box.destroy());

  it('works as it is written', () =>
    followTutorial(box.dir, {
      PATH: box.path('bin') + delimiter + process.env.PATH,
      TEST_NODE: process.execPath,
      TEST_MAIN: packageFile('dist/src/cli/main.js'),
      TEST_NAMESPACE: box.namespace,
    }));
});
