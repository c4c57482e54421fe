import type { Column } from '../../warehouse/version.js';

export const ANOVA_COLUMNS: readonly (Column & { description: string })[] = [
  { name: 'df_between', type: 'bigint', description: 'The number of groups, less one.' },
  { name: 'df_within', type: 'bigint', description: 'The number of rows, less the number of groups.' },
  { name: 'ss_between', type: 'double', description: 'Sum of squares between the groups.' },
  { name: 'ss_within', type: 'double', description: 'Sum of squares within the groups.' },
  { name: 'f', type: 'double', description: 'The F statistic, which takes the variances as equal.' },
  { name: 'p', type: 'double', description: 'The chance of so large an F if all means were equal.' },
  { name: 'eta_squared', type: 'double', description: 'The share of variance that the factor explains.' },
  { name: 'omega_squared', type: 'double', description: 'That share, less what chance would explain.' },
  { name: 'welch_f', type: 'double', description: "Welch's statistic, which allows unequal variances." },
  { name: 'welch_p', type: 'double', description: "The p-value of Welch's test." },
];

export const PAIR_COLUMNS: readonly Column[] = [
  ...['group_a', 'group_b'].map((name) => ({ name, type: 'string' })),
  ...['diff', 'lower', 'upper', 'p_adj', 'gh_lower', 'gh_upper', 'gh_p_adj'].map((name) => ({
    name,
    type: 'double',
  })),
];
