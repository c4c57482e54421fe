import type { ResultColumn } from '../../../clients/hive/session.js';
import type { Settings } from '../settings.js';
import type { Format, Printer } from './format.js';
import { json, jsonFile } from './json.js';
import { separated, singleQuoted } from './separated.js';
import { table } from './table.js';
import { vertical } from './vertical.js';
import { xmlAttributes, xmlElements } from './xml.js';

export function createPrinter(columns: ResultColumn[], settings: Settings): Printer {
  const formats: Record<Settings['outputFormat'], Format> = {
    table,
    vertical,
    csv2: separated(','),
    tsv2: separated('\t'),
    dsv: separated(settings.delimiterForDSV),
    csv: singleQuoted(','),
    tsv: singleQuoted('\t'),
    xmlattr: xmlAttributes,
    xmlelements: xmlElements,
    json,
    jsonfile: jsonFile,
  };
  return formats[settings.outputFormat](columns, settings);
}
