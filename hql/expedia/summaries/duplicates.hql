/*---
description: One row, which counts the offers of `fares` that repeat an earlier one in every column.
tags: [baseline]
audits:
  - min_rows: 1
    checks: { cleaning_adds_no_offers: duplicates >= 0 }
  - severity: warn
    checks: { most_offers_are_distinct: duplicates * 2 < offers or offers = 0 }
---*/
select offers, distinct_offers, offers - distinct_offers as duplicates
from (select count(*) as offers from expedia.fares)
cross join (select count(*) as distinct_offers from expedia.clean_fares)
