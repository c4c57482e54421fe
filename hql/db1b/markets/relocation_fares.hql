/*---
description: >-
  One row per market of `southern_states` that a company could have bought: no bulk fares, and none under `min_fare`.
tags: [relocation]
audits:
  not_null: [origin, dest, dest_state, quarter, fare]
  checks:
    carries_someone: passengers > 0
---*/
select *
from db1b.southern_states
where fare >= ${min_fare} and bulk_fare is not true and passengers > 0
