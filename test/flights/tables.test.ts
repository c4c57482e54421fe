import { expect } from 'chai';
import { packageFile } from '../../src/package-file.js';
import { openProject } from '../../src/run/open-project.js';

/** Users' queries depend on these names. */
const PUBLIC = {
  db1b: `profile southern_states southern_mid_range state_totals passengers_by_distance fare_summary correlations
    distinct_counts fare_by_carrier fare_by_destination fare_by_distance fare_by_carrier_change fare_by_stops
    fare_by_geo_type fare_by_quarter fare_by_carrier_quarter fare_by_state_quarter quarter_anova carrier_change_anova
    stops_anova carrier_anova top_carrier_anova like_for_like relocation_options`,
  db1c: 'southern_states relocation_options like_for_like',
  expedia: `profile fares clean_fares trimmed_fares busy_route_fares fare_by_month fare_by_weekday fare_by_airline
    fare_by_cabin fare_by_refundable fare_by_stops fare_by_airline_mix fare_summary correlations fare_histogram
    fare_spread duplicates airport_shares flag_shares route_correlations cheapest_fares wait_policy wait_advice`,
  ontime: `profile scheduled_flights top_carriers cancellation_reasons class_balance cancellations_by_month
    cancellations_by_carrier cancellations_by_airport monthly_reliability`,
};

describe('the tables of the flight warehouse', () => {
  const tables = () =>
    [...openProject({ dir: packageFile() }).nodes.values()].filter(
      ({ kind }) => kind === 'model' || kind === 'anova',
    );

  it('keep their public names', () => {
    const names = Object.entries(PUBLIC).flatMap(([db, list]) =>
      list.split(/\s+/).map((name) => `${db}.${name}`),
    );
    expect(tables().map(({ name }) => name)).to.include.members(names);
  });

  it('each have a description that states the grain', () => {
    for (const { name, description } of tables()) expect(description, name).to.match(/One row\b/);
  });

  it('each have an audit that keeps a bad version from being published', () => {
    for (const { name, audits } of tables()) {
      const blocking = audits
        .filter(({ severity }) => severity === 'error')
        .flatMap(({ not_null, unique, checks }) => [...not_null, ...unique, ...Object.keys(checks)]);
      expect(blocking, name).not.to.have.length(0);
    }
  });
});
