import { LIGHT_JVM } from '../config/java-options.js';
import type { Lab } from '../config/lab.js';
import { page } from './probes.js';
import type { JavaService } from './service.js';

export function yarnServices(lab: Lab, after: string[]): JavaService[] {
  const { ports } = lab;
  const daemon = { part: 'yarn' as const, conf: ['yarn'], options: [...LIGHT_JVM, '-Xmx384m'] };
  const says = async (path: string, text: string): Promise<boolean> =>
    (await page(lab, ports.yarnHttp, `/ws/v1/cluster/${path}`)).includes(text);
  return [
    {
      ...daemon,
      name: 'resourcemanager',
      main: ['org.apache.hadoop.yarn.server.resourcemanager.ResourceManager'],
      ports: [ports.yarnHttp, ports.yarn, ports.yarnScheduler, ports.yarnTracker, ports.yarnAdmin],
      after,
      answers: () => says('info', 'STARTED'),
    },
    {
      ...daemon,
      name: 'nodemanager',
      main: ['org.apache.hadoop.yarn.server.nodemanager.NodeManager'],
      ports: [ports.nodeManager, ports.localizer, ports.nodeManagerHttp],
      after,
      answers: async () =>
        (await page(lab, ports.nodeManagerHttp, '/ws/v1/node/info')) !== '' && says('nodes', 'RUNNING'),
    },
  ];
}
