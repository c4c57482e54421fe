import { isDeepStrictEqual } from 'node:util';
import type { YamlPath } from '../../project/parse-yaml.js';
import { suggest } from '../../suggest.js';
import { ALGORITHMS, PARAMS, settingName, type Algorithm } from './algorithms.js';
import type { Fail, Params, Settings, TrainFile } from './spec.js';

const SECTIONS = ['params', 'grid', 'quick'] as const;
const NONE: Settings = { params: {}, grid: {}, quick: {} };

/** Every setting to try. Those of an algorithm that is not in use are checked too. */
export function candidatesOf(
  { algorithm, tuning }: Pick<TrainFile, 'algorithm' | 'tuning'>,
  shared: Settings,
  perAlgorithm: TrainFile['per_algorithm'],
  fail: Fail,
): Params[] {
  checkSettings(algorithm, shared, [], fail);
  for (const other of ALGORITHMS)
    checkSettings(other, perAlgorithm[other] ?? NONE, ['per_algorithm', other], fail);

  const settings = overlay(renamed(algorithm, shared), renamed(algorithm, perAlgorithm[algorithm] ?? NONE));
  const all = combine(settings);
  return tuning === 'full' ? all : [withoutSearch({ ...all[0], ...settings.quick })];
}

/** The setting to time: the one that won, if the file still offers it. */
export function settingToTime(candidates: readonly Params[], winner: Params | undefined): Params {
  const became = (params: Params): Params =>
    'early_stopping_rounds' in params
      ? { ...withoutSearch(params), n_estimators: winner?.n_estimators ?? 0 }
      : params;
  const isOffered = winner && candidates.some((params) => isDeepStrictEqual(became(params), winner));
  return isOffered ? winner : withoutSearch(candidates[0] ?? {});
}

/** Early stopping is a search for the number of rounds. */
function withoutSearch(params: Params): Params {
  return without(params, ['early_stopping_rounds']);
}

function without<T>(settings: Record<string, T>, names: readonly string[]): Record<string, T> {
  return Object.fromEntries(Object.entries(settings).filter(([name]) => !names.includes(name)));
}

function renamed(algorithm: Algorithm, { params, grid, quick }: Settings): Settings {
  const rename = <T>(section: Record<string, T>): Record<string, T> =>
    Object.fromEntries(Object.entries(section).map(([name, value]) => [settingName(algorithm, name), value]));
  return { params: rename(params), grid: rename(grid), quick: rename(quick) };
}

/** A setting that one algorithm fixes is no longer searched. */
function overlay(shared: Settings, own: Settings): Settings {
  return {
    params: { ...shared.params, ...own.params },
    grid: { ...without(shared.grid, Object.keys(own.params)), ...own.grid },
    quick: { ...shared.quick, ...own.quick },
  };
}

function combine({ params, grid }: Settings): Params[] {
  return Object.entries(grid).reduce(
    (settings, [name, values]) =>
      settings.flatMap((setting) => [...new Set(values)].map((value) => ({ ...setting, [name]: value }))),
    [params],
  );
}

function checkSettings(algorithm: Algorithm, settings: Settings, at: YamlPath, fail: Fail): void {
  const known = PARAMS[algorithm];
  for (const section of SECTIONS) {
    for (const [written, values] of Object.entries<unknown>(settings[section])) {
      const path = [...at, section, written];
      const name = settingName(algorithm, written);
      const schema = Object.hasOwn(known, name) ? known[name] : undefined;
      if (!schema) {
        const hint = suggest(name, Object.keys(known)) || ` It has ${Object.keys(known).join(', ')}.`;
        fail(path, `\`${algorithm}\` has no setting \`${name}\`.${hint}`);
      }
      if (name !== written && name in settings[section])
        fail(path, `\`${written}\` and \`${name}\` are the same setting. Keep one.`);
      if (section === 'quick' && name === 'early_stopping_rounds')
        fail(path, '`quick` searches nothing, so it cannot stop early. Set `n_estimators`.');
      [values].flat().forEach((value, index) => {
        const [issue] = schema.safeParse(value).error?.issues ?? [];
        if (issue) fail([...path, index], `\`${written}\` cannot be ${String(value)}. ${issue.message}.`);
      });
    }
  }
}
