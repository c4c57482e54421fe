description: The stored `cancel_model`'s chance of cancellation for each flight of the held-out period.
tags: [best]
apply: ontime.cancel_model
table: ontime.scheduled_flights
split: later
