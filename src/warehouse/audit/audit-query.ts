import { quoteIdentifier } from '../../sql/quote.js';
import { AUDITED, type RowRule } from './rule.js';

/** The rules' counts of offending rows, as aggregates over `from`. */
export function offenderCounts(rules: readonly RowRule[]): { aggregates: string[]; from: string } {
  const flags = rules.flatMap(({ test }, index) =>
    'bad' in test ? [`, (${test.bad}) as farehouse_bad_${index}`] : [],
  );
  const joins = rules.flatMap(({ test }, index) => {
    if (test.type !== 'reference') return [];
    const key = `farehouse_ref_${index}`;
    return [`left join (${test.values}) r${index} (${key}) on t.${test.column} = ${key}`];
  });
  const aggregates = rules.map(({ test }, index) => {
    if (test.type === 'unique') return `count(${test.key}) - count(distinct ${test.key})`;
    if (test.type === 'reference')
      return `count_if(${test.column} is not null and farehouse_ref_${index} is null)`;
    return `count_if(farehouse_bad_${index})`;
  });
  return { aggregates, from: [`from (select *${flags.join('')} from ${AUDITED}) t`, ...joins].join('\n') };
}

/** A query for one offending value. Undefined where a value would say nothing. */
export function exampleQuery({ test, columns }: RowRule): string | undefined {
  if (columns.length === 0 || test.type === 'null') return undefined;
  const key = columns.map(quoteIdentifier);
  const values = key.map((column) => `left(cast(t.${column} as string), 60)`).join(', ');
  return `select ${values} from ${AUDITED} t ${offendersOnly(test, key)} limit 1`;
}

function offendersOnly(test: RowRule['test'], key: readonly string[]): string {
  switch (test.type) {
    case 'unique': {
      const isWhole = key.map((column) => `${column} is not null`).join(' and ');
      return `where ${isWhole} group by ${test.key} having count(*) > 1`;
    }
    case 'reference':
      return `left anti join (${test.values}) r on t.${test.column} = r.value where t.${test.column} is not null`;
    default:
      return `where ${test.bad}`;
  }
}
