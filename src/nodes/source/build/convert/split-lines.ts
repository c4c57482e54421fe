import { quoteString } from '../../../../sql/quote.js';
import { plural } from '../../../../wording.js';
import { MARKS } from '../../sniff/marks.js';
import { CUT_OFF, OTHER_HEADER, SKIPPED } from './line-faults.js';
import type { Field, MatchedLayout, Pass, Plan } from './plan.js';
import { exactNumber } from './read-number.js';
import { trimField } from './read-text.js';
import { fitsHeader, isBlank, isOtherHeader, isSameHeader, splitFields } from './split-fields.js';
import { splitRecords } from './split-records.js';
import { cases, stack, type Layer } from './sql-text.js';

type Reasons = [when: string, reason: string][];

/** The lines of every layout as the plan's fields. `_shape` is the reason of a line that is no row. */
export function splitLines(plan: Plan, pass: Pass): string {
  const branches = plan.layouts.map((layout) => splitLayout(layout, plan, pass));
  // Each task writes a file, so small inputs share one. This also keeps Spark from copying the conversion into each branch.
  return `select /*+ coalesce(${pass.tasksFor(plan.layouts)}) */ * from (${branches.join('\nunion all\n')})`;
}

function splitLayout(layout: MatchedLayout, plan: Plan, pass: Pass): string {
  const flags = plan.derived.map((column) => (layout.match.derived.includes(column) ? 'y' : 'n')).join('');
  const split = plan.group.format === 'json' ? splitRecords : splitText;
  return stack(pass.linesOf(layout), split(layout, plan, pass, `'${flags}' as _derive`));
}

function splitText(layout: MatchedLayout, { group, fields }: Plan, pass: Pass, derive: string): Layer[] {
  // Spark computes this once for the whole `select`. A layer of its own would copy each field once more.
  const split = splitFields(layout);
  const textOf = ({ column, keepsSpace }: Field): string => {
    const at = layout.match.fields.get(column);
    if (at === undefined) return 'string(null)';
    const field =
      group.format === 'xlsx' ? exactNumber(`${split}[${at}]`, column.type, group) : `${split}[${at}]`;
    return keepsSpace ? field : trimField(field, group);
  };
  const texts = fields.map((field) => `${textOf(field)} as ${field.text}`);
  return [['_part', '_raw', `${shapeOf(layout, group, split, pass)} as _shape`, derive, ...texts]];
}

/** Why a line is no row whatever its values are, or NULL. */
function shapeOf(layout: MatchedLayout, { verbatim }: Plan['group'], split: string, pass: Pass): string {
  const { header, parts } = layout;
  const reasons = verbatim ? [] : blanksAndHeaders(layout, split, pass);
  if (parts.some(({ marked }) => marked))
    reasons.push([`startswith(_raw, ${quoteString(MARKS.cut)})`, CUT_OFF]);
  reasons.push([
    `not (${fitsHeader(layout, split)})`,
    `it does not have the ${header.length} ${plural(header.length, 'field')} of the header, or a quote is not closed`,
  ]);
  return cases(reasons.map(([when, reason]) => [when, quoteString(reason)]));
}

function blanksAndHeaders(layout: MatchedLayout, split: string, pass: Pass): Reasons {
  const { match } = layout;
  const typed = [...match.fields.keys()].filter(({ type }) => type.family !== 'string');
  const isThorough = pass.name === 'thorough';
  const reasons: Reasons = [];
  // A blank row fails the quick pass by itself where a number or a date is required, and a header where there is one.
  if (isThorough || !typed.some(({ required }) => required)) reasons.push([isBlank(layout), SKIPPED]);
  if (isThorough || typed.length === 0)
    reasons.push([isSameHeader(layout), SKIPPED], [isOtherHeader(layout, match, split), OTHER_HEADER]);
  return reasons;
}
