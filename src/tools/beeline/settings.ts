import { homedir } from 'node:os';
import { join } from 'node:path';
import { UsageError } from '../../errors.js';
import { decimalFormat } from './java/decimal-format.js';

// prettier-ignore
export const OUTPUT_FORMATS = [
  'table', 'vertical', 'csv2', 'tsv2', 'dsv', 'csv', 'tsv', 'xmlattr', 'xmlelements', 'json', 'jsonfile',
] as const;

/** What `--name=value` and `!set name value` change. */
export interface Settings {
  color: boolean;
  delimiterForDSV: string;
  force: boolean;
  headerInterval: number;
  historyFile: string;
  incremental: boolean;
  incrementalBufferRows: number;
  maxColumnWidth: number;
  maxHistoryRows: number;
  maxWidth: number;
  nullEmptyString: boolean;
  numberFormat: string;
  outputFormat: (typeof OUTPUT_FORMATS)[number];
  showElapsedTime: boolean;
  showHeader: boolean;
  silent: boolean;
  truncateTable: boolean;
  verbose: boolean;
}

/** Beeline's other options, of 2.3 and later. They are accepted and do nothing. */
const WITHOUT_EFFECT = new Set(
  `allowmultilinecommand authtype autocommit autosave convertbinaryarraytostring entirelineascommand escapecrlf
  fastconnect hiveconfvariables hivevariables initfiles isolation lastconnectedurl maxheight report scriptfile
  showdbinprompt shownestederrs showwarnings timeout trimscripts`.split(/\s+/),
);

export function defaultSettings(): Settings {
  return {
    color: false,
    delimiterForDSV: '|',
    force: false,
    headerInterval: 100,
    historyFile: join(homedir(), '.farehouse_history'),
    incremental: true,
    incrementalBufferRows: 1000,
    maxColumnWidth: 50,
    maxHistoryRows: 500,
    maxWidth: process.stdout.columns || 80,
    nullEmptyString: false,
    numberFormat: 'default',
    outputFormat: 'table',
    showElapsedTime: true,
    showHeader: true,
    silent: false,
    truncateTable: false,
    verbose: false,
  };
}

/** Sets an option, named in any letter case. Throws a `UsageError` for an unknown name or a bad value. */
export async function changeSetting(settings: Settings, name: string, text: string): Promise<void> {
  const keys = Object.keys(settings) as (keyof Settings)[];
  const key = keys.find((known) => known.toLowerCase() === name.toLowerCase());
  if (key === undefined) {
    if (WITHOUT_EFFECT.has(name.toLowerCase())) return;
    const { suggest } = await import('../../suggest.js');
    throw new UsageError(`There is no option \`${name}\`.${suggest(name, keys)}`);
  }
  try {
    Object.assign(settings, { [key]: parseValue(key, typeof settings[key], text) });
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    throw new UsageError(`\`${text}\` is not a value of ${key}: ${error.message}.`);
  }
}

function parseValue(key: keyof Settings, type: string, text: string): boolean | number | string {
  const expect = (isValid: boolean, what: string): void => {
    if (!isValid) throw new UsageError(`expected ${what}`);
  };
  if (type === 'boolean') {
    expect(/^(?:true|yes|on|1|false|no|off|0)$/i.test(text), 'true or false');
    return /^(?:true|yes|on|1)$/i.test(text);
  }
  if (type === 'number') {
    expect(/^[+-]?\d{1,10}$/.test(text), 'a whole number');
    return Number(text);
  }
  if (key === 'outputFormat') {
    const format = text.toLowerCase();
    expect(
      OUTPUT_FORMATS.some((known) => known === format),
      `one of ${OUTPUT_FORMATS.join(', ')}`,
    );
    return format;
  }
  expect(text !== '', 'some text');
  if (key === 'numberFormat' && text !== 'default') decimalFormat(text);
  return key === 'delimiterForDSV' ? text.charAt(0) : text;
}
