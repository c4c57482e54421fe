/*---
description: One row per bin of the total fare that has an offer, over `clean_fares`. Bins are `fare_bin_width` dollars wide.
tags: [baseline]
columns:
  bin_end: The first fare of the next bin.
audits:
  not_null: [bin_start]
  unique: [bin_start]
  checks:
    bins_have_a_width: bin_start < bin_end
---*/
select double(bin * ${fare_bin_width}) as bin_start, double((bin + 1) * ${fare_bin_width}) as bin_end, count(*) as offers
from (select floor(total_fare / ${fare_bin_width}) as bin from expedia.clean_fares)
group by bin
