import { existsSync, readFileSync } from 'node:fs';
import * as z from 'zod';
import { FarehouseError, UsageError } from '../../../errors.js';
import { parseJson } from '../../../parse-json.js';
import { replaceFile } from '../../../replace-file.js';
import type { Lab, LabSettings } from './lab.js';

/** The settings that a lab's data depends on. They are kept with it, so a backup or a lost settings.json keeps them. */
const madeWithSchema = z.object({ secure: z.boolean(), spark: z.int() });
type MadeWith = z.infer<typeof madeWithSchema>;

const MADE_WITH_FILE = 'made-with.json';

export function checkCombination({ settings, home, software }: Lab): void {
  const { secure, yarn, workers } = settings;
  // YARN starts containers through a shell, with paths that it does not quote.
  const unsafe = [home, software].find((dir) => /[^\w./@+-]/.test(dir));
  if (yarn && unsafe !== undefined) {
    throw new UsageError(
      `YARN cannot run from ${unsafe}. Set FAREHOUSE_HOME to a path of plain letters, digits, \`.\`, \`_\` and \`-\`.`,
    );
  }
  if (yarn && workers > 0)
    throw new UsageError('A lab runs batches on YARN or on workers. Give --no-yarn or --workers 0.');
  if (secure && workers > 0)
    throw new UsageError(
      "A secure lab cannot have workers, since Spark's own master knows no Kerberos. Use --yarn.",
    );
}

/** Spark 3.5 cannot open the metastore of Spark 4, and files written without permissions have the wrong owners. */
export function checkFitsData(lab: Lab): void {
  const made = readMadeWith(lab);
  const asked = madeWith(lab.settings);
  if (made.secure === asked.secure && made.spark === asked.spark) return;
  throw new UsageError(
    `The data of the lab in ${lab.home} was made with \`${flagsOf(made)}\`, and \`${flagsOf(asked)}\` could spoil it. ` +
      'Set FAREHOUSE_HOME to another folder for a second lab, or delete this data with `farehouse lab destroy`.',
  );
}

export function recordMadeWith(lab: Lab): void {
  replaceFile(lab.path('data', MADE_WITH_FILE), `${JSON.stringify(madeWith(lab.settings))}\n`);
}

function madeWith({ secure = false, sparkVersion }: Partial<LabSettings>): MadeWith {
  return { secure, spark: sparkVersion ?? 3 };
}

function readMadeWith(lab: Lab): MadeWith {
  const path = lab.path('data', MADE_WITH_FILE);
  if (!existsSync(path)) return madeWith({});
  const { data } = madeWithSchema.safeParse(parseJson(readFileSync(path, 'utf8')));
  if (data) return data;
  throw new FarehouseError(
    `${path} is not valid. It says how the lab was first started, as in {"secure": false, "spark": 3}.`,
  );
}

function flagsOf({ secure, spark }: MadeWith): string {
  return `${secure ? '--secure' : '--no-secure'} --spark ${spark}`;
}
