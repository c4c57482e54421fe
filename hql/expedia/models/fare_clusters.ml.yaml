description: Five kinds of offer, by k-means on the scaled flags, fare and airline, as in a published study.
tags: [baseline]
table: expedia.trimmed_fares
algorithm: kmeans
features:
  numeric: [is_basic_economy, is_refundable, is_non_stop, total_fare]
  one_hot: [airline]
scale: true
params: { k: 5 }
quick: { maxIter: 5 }
tuning: ${tuning}
predict_training_rows: true
