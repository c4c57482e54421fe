import { distinctNames } from '../../../clients/hive/distinct-names.js';
import type { CellText } from '../java/cell-text.js';
import { cellTexts, rowTemplate, type Format } from './format.js';

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '"': '&quot;',
  ']]>': ']]&gt;',
};
/** Markup, and the characters that XML 1.0 cannot hold even as a reference. */
const SPECIAL = /[&<"]|\]\]>|[^\t\n\r -\ufffd]/g;
const NOT_IN_NAME = /[^\w.\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0386-\u1fff\u3041-\ud7ff-]/g;

function xml(
  before: (name: string, previous: string | undefined) => string,
  after: (last: string) => string,
): Format {
  return (columns, settings) => {
    const names = distinctNames(
      columns.map(({ name }) => name.replace(NOT_IN_NAME, '_').replace(/^(?=[\d.-]|$)/, '_')),
    );
    const cells = cellTexts(columns, settings).map(
      (text): CellText =>
        (value) =>
          text(value).replace(SPECIAL, (match) => ENTITIES[match] ?? '\ufffd'),
    );
    const starts = names.map((name, index) => before(name, names[index - 1]));
    return {
      head: '<resultset>\n',
      rows: rowTemplate(starts, cells, after(names.at(-1) ?? '')),
      end: () => '</resultset>\n',
    };
  };
}

export const xmlAttributes = xml(
  (name, previous) => `${previous === undefined ? '  <result' : '"'} ${name}="`,
  () => '"/>\n',
);

export const xmlElements = xml(
  (name, previous) => `${previous === undefined ? '  <result>' : `</${previous}>`}\n    <${name}>`,
  (last) => `</${last}>\n  </result>\n`,
);
