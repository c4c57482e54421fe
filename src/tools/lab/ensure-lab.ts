import type { Endpoints } from '../../profile.js';
import { labHome, type Progress } from './config/home.js';
import { readLab } from './config/lab.js';
import { xgboostState } from './install/xgboost-state.js';
import { readyEndpoints } from './ready.js';

/** The lab's endpoints, after installing and starting whatever is missing. Cheap when the lab is up. */
export async function ensureLab(progress: Progress = {}): Promise<Endpoints> {
  const host = process.env.FAREHOUSE_LAB_HOST;
  if (host) return (await import('./remote-lab.js')).remoteEndpoints(host);
  const home = labHome();
  const ready = readyEndpoints(home);
  // An earlier release may have started the lab.
  if (ready && xgboostState(readLab(home)) !== 'untried') return ready;
  return (await import('./start-lab.js')).startLab(home, progress);
}
