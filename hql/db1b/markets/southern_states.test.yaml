keeps_the_markets_that_end_in_one_of_the_states:
  vars: { destination_states: [Texas, Virginia] }
  given:
    db1b.bts_flight:
      - { origin_state: Ohio, dest_state: Texas, fare: 210.50 }
      - { origin_state: Texas, dest_state: Ohio, fare: 199 }
      - { origin_state: Ohio, dest_state: West Virginia, fare: 88 }
      - { origin_state: Virginia, dest_state: Virginia, fare: 75.25 }
      - { origin_state: Ohio, fare: 60 }
  expect:
    - { dest_state: Texas, fare: 210.50 }
    - { dest_state: Virginia, fare: 75.25 }

names_the_carrier_that_sold_the_ticket:
  vars: { destination_states: [Texas] }
  given:
    db1b.bts_flight:
      - { dest: AUS, dest_state: Texas, ticket_carrier: DL, carrier_group: AA, reporting_carrier: OO }
      - {
          dest: DAL,
          dest_state: Texas,
          ticket_carrier: '99',
          carrier_group: '--:UA:AA',
          reporting_carrier: OO,
        }
      - { dest: ELP, dest_state: Texas, ticket_carrier: '--', carrier_group: '--', reporting_carrier: OO }
  expect:
    - { dest: AUS, selling_carrier: DL }
    - { dest: DAL, selling_carrier: UA }
    - { dest: ELP, selling_carrier: OO }
