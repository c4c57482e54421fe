/*---
description: One row per market of `southern_states` whose distance is in one of the `distance_groups`.
tags: [relocation]
audits:
  - not_null: [dest_state, distance_group, fare]
  - { severity: warn, min_rows: 1 }
---*/
select *
from db1b.southern_states
where distance_group in (${distance_groups})
