import type { Endpoints } from '../../profile.js';
import { labHome, type Progress } from './config/home.js';
import { readyEndpoints } from './ready.js';

/** The lab's endpoints, after installing and starting whatever is missing. Cheap when the lab is up. */
export async function ensureLab(progress: Progress = {}): Promise<Endpoints> {
  const host = process.env.FAREHOUSE_LAB_HOST;
  if (host) return (await import('./remote-lab.js')).remoteEndpoints(host);
  const home = labHome();
  return readyEndpoints(home) ?? (await import('./start-lab.js')).startLab(home, progress);
}
