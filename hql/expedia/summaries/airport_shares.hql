/*---
description: One row per airport as an `origin` and one as a `destination`, over `busy_route_fares`.
tags: [baseline]
columns:
  share: Of all offers, so each role's shares add up to 1.
audits:
  not_null: [airport]
  unique: [[role, airport]]
  checks:
    is_a_share: share > 0 and share <= 1
---*/
select role, airport, count(*) as offers, count(*) / sum(count(*)) over (partition by role) as share
from expedia.busy_route_fares
lateral view stack(2, 'origin', starting_airport, 'destination', destination_airport) as role, airport
group by role, airport
