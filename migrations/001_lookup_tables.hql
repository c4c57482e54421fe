-- Reference data. Carrier and cancellation codes are those of the US Bureau of Transportation Statistics.
create database if not exists lookup;

-- One row per carrier code and span of years. Codes pass from one airline to another, so join on the year too.
create table lookup.carriers using parquet location '${root}/lookup/carriers' as
select /*+ coalesce(1) */ code, name, coalesce(first_year, 0) as first_year, coalesce(last_year, 9999) as last_year
from values
  ('3M', 'Gulfstream International', null, 2011), ('3M', 'Silver Airways', 2012, null),
  ('9E', 'Pinnacle', null, 2012), ('9E', 'Endeavor Air', 2013, null),
  ('9K', 'Cape Air', null, null),
  ('AA', 'American', null, null),
  ('AQ', 'Aloha', null, 2008),
  ('AS', 'Alaska', null, null),
  ('AX', 'Trans States', null, null),
  ('B6', 'JetBlue', null, null),
  ('C5', 'CommuteAir', null, null),
  ('CO', 'Continental', null, null),
  ('CP', 'Compass', 2007, 2020),
  ('DH', 'Atlantic Coast', 2002, 2003), ('DH', 'Independence Air', 2004, 2006),
  ('DL', 'Delta', null, null),
  ('EA', 'Eastern', null, 1991),
  ('EM', 'Empire', 1993, null),
  ('EV', 'Atlantic Southeast', null, 2011), ('EV', 'ExpressJet', 2012, null),
  ('F9', 'Frontier', null, null),
  ('FL', 'AirTran', 1994, null),
  ('G4', 'Allegiant', null, null),
  ('G7', 'GoJet', null, null),
  ('HA', 'Hawaiian', null, null),
  ('HP', 'America West', null, null),
  ('ML', 'Midway', null, 1991), ('ML (1)', 'Midway', null, null),
  ('MQ', 'American Eagle', 1998, 2013), ('MQ', 'Envoy Air', 2014, null),
  ('MX', 'Breeze', 2021, null),
  ('NK', 'Spirit', null, null),
  ('NW', 'Northwest', null, null),
  ('OH', 'Comair', null, 2012), ('OH', 'PSA Airlines', 2015, null), ('OH (1)', 'Comair', null, null),
  ('OO', 'SkyWest', null, null),
  ('PA', 'Pan Am', null, 1999), ('PA (1)', 'Pan Am', null, null),
  ('PI', 'Piedmont Aviation', null, 1989),
  ('PS', 'Pacific Southwest', null, 1988), ('PS (1)', 'Pacific Southwest', null, null),
  ('PT', 'Piedmont Airlines', 2015, null),
  ('QX', 'Horizon Air', null, null),
  ('RU', 'ExpressJet', 1995, 2006),
  ('SY', 'Sun Country', null, null),
  ('TW', 'TWA', null, null),
  ('TZ', 'ATA', null, null),
  ('UA', 'United', null, null),
  ('US', 'US Airways', null, null),
  ('VX', 'Virgin America', 2007, null),
  ('WN', 'Southwest', null, null),
  ('XE', 'ExpressJet', null, 2011), ('XE', 'JSX', 2016, null), ('XE (1)', 'ExpressJet', null, null),
  ('XP', 'Avelo', 2021, null),
  ('YV', 'Mesa', null, null),
  ('YX', 'Midwest', null, 2009), ('YX', 'Republic', 2010, null),
  ('ZW', 'Air Wisconsin', null, null)
  as carriers (code, name, first_year, last_year);

-- One row per state, district or territory.
create table lookup.states using parquet location '${root}/lookup/states' as
select /*+ coalesce(1) */ code, name
from values
  ('AL', 'Alabama'), ('AK', 'Alaska'), ('AZ', 'Arizona'), ('AR', 'Arkansas'), ('CA', 'California'),
  ('CO', 'Colorado'), ('CT', 'Connecticut'), ('DE', 'Delaware'), ('DC', 'District of Columbia'), ('FL', 'Florida'),
  ('GA', 'Georgia'), ('HI', 'Hawaii'), ('ID', 'Idaho'), ('IL', 'Illinois'), ('IN', 'Indiana'), ('IA', 'Iowa'),
  ('KS', 'Kansas'), ('KY', 'Kentucky'), ('LA', 'Louisiana'), ('ME', 'Maine'), ('MD', 'Maryland'),
  ('MA', 'Massachusetts'), ('MI', 'Michigan'), ('MN', 'Minnesota'), ('MS', 'Mississippi'), ('MO', 'Missouri'),
  ('MT', 'Montana'), ('NE', 'Nebraska'), ('NV', 'Nevada'), ('NH', 'New Hampshire'), ('NJ', 'New Jersey'),
  ('NM', 'New Mexico'), ('NY', 'New York'), ('NC', 'North Carolina'), ('ND', 'North Dakota'), ('OH', 'Ohio'),
  ('OK', 'Oklahoma'), ('OR', 'Oregon'), ('PA', 'Pennsylvania'), ('RI', 'Rhode Island'), ('SC', 'South Carolina'),
  ('SD', 'South Dakota'), ('TN', 'Tennessee'), ('TX', 'Texas'), ('UT', 'Utah'), ('VT', 'Vermont'),
  ('VA', 'Virginia'), ('WA', 'Washington'), ('WV', 'West Virginia'), ('WI', 'Wisconsin'), ('WY', 'Wyoming'),
  ('PR', 'Puerto Rico'), ('VI', 'U.S. Virgin Islands'), ('TT', 'U.S. Pacific Trust Territories and Possessions')
  as states (code, name);

create table lookup.cancellation_codes using parquet location '${root}/lookup/cancellation_codes' as
select /*+ coalesce(1) */ code, reason
from values ('A', 'carrier'), ('B', 'weather'), ('C', 'air system'), ('D', 'security') as codes (code, reason);

-- The multiplier of a 95% interval, for 1 to 1,000 degrees of freedom. From 6 on, Fisher's series is within 0.0001.
create table lookup.student_t using parquet location '${root}/lookup/student_t' as
select
  int(id) as df,
  case id
    when 1 then 12.706205d when 2 then 4.302653d when 3 then 3.182446d when 4 then 2.776445d when 5 then 2.570582d
    else 1.959964d + (2.372271d + (2.822499d + (2.555850d + (1.589534d + 0.732898d / id) / id) / id) / id) / id
  end as t
from range(1, 1001, 1, 1);
