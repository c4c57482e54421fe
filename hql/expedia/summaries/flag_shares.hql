/*---
description: One row for each of basic economy, non-stop and peak season, over `busy_route_fares`.
tags: [baseline]
columns:
  offers: Those that have the flag.
  share: Of the offers for which the flag is known.
audits:
  unique: [flag]
  checks:
    is_a_share: share between 0 and 1
---*/
select flag, count_if(is_set) as offers, avg(int(is_set)) as share
from expedia.busy_route_fares
lateral view stack(
  3, 'is_basic_economy', is_basic_economy, 'is_non_stop', is_non_stop, 'is_peak_season', is_peak_season
) as flag, is_set
group by flag
