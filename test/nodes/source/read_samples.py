"""Reads sample files with the standard library: rows per file, and a checksum per column.

Usage: read_samples.py SOURCE FILE...
"""

import csv
import gzip
import io
import json
import re
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterator
from decimal import Decimal
from pathlib import Path

Row = dict[str, str]
Columns = dict[str, tuple[Callable[[str], str], str]]


def whole(text: str) -> str:
    return str(int(Decimal(text)))


def money(text: str) -> str:
    return f"{Decimal(text):.2f}"


def flag(text: str) -> str:
    return text.lower() if text.isalpha() else str(float(text) == 1).lower()


def date(text: str) -> str:
    first, second, third = map(int, re.findall(r"\d+", text)[:3])
    year, month, day = (third, first, second) if "/" in text else (first, second, third)
    return f"{year}-{month:02}-{day:02}"


def month_start(text: str) -> str:
    return date(text)[:8] + "01"


def minutes(text: str) -> str:
    match = re.match(r"(\d+)\.(\d+):(\d+)", text) or re.match(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?", text)
    assert match, text
    days, hours, rest = (int(part or 0) for part in match.groups())
    return str((days * 24 + hours) * 60 + rest)


def columns(read: Callable[[str], str], names: str) -> Columns:
    """`a=x/y` is read from the header x or else y, and `a` from the header a."""
    return {name.split("=")[0]: (read, name.split("=")[-1]) for name in names.split()}


SEGMENTS = """departure_time_epoch_seconds departure_time_raw arrival_time_epoch_seconds
    arrival_time_raw arrival_airport_code departure_airport_code airline_name airline_code
    equipment_description duration_in_seconds distance cabin_code"""
SOURCES: dict[str, Columns] = {
    "db1b.bts_flight": columns(
        whole,
        """itin_id mkt_id market_coupons=mktcoupons year quarter passengers itin_geo_type
        distance_group=mktdistancegroup miles_flown=mktmilesflown mkt_geo_type""",
    )
    | columns(
        str,
        """origin origin_state=originstatename dest dest_state=deststatename airport_group
        carrier_group=tkcarriergroup reporting_carrier=rpcarrier ticket_carrier=tkcarrier""",
    )
    | columns(flag, "carrier_change=tkcarrierchange bulk_fare")
    | columns(money, "fare=mktfare"),
    "expedia.itineraries": columns(str, "leg_id starting_airport destination_airport")
    | columns(str, "fare_basis_code " + re.sub(r"\w+", r"segments_\g<0>", SEGMENTS))
    | columns(date, "search_date flight_date")
    | columns(minutes, "travel_duration")
    | columns(whole, "elapsed_days seats_remaining total_travel_distance")
    | columns(flag, "is_basic_economy is_refundable is_non_stop")
    | columns(money, "base_fare total_fare"),
    "ontime.flights": columns(date, "flight_date=flightdate/fldate/ymd")
    | columns(month_start, "month=flightdate/fldate/ymd")
    | columns(str, "carrier=opuniquecarrier/opcarrier/reportingairline/uniquecarrier/carrier")
    | columns(str, "origin dest cancellation_code")
    | columns(flag, "cancelled diverted")
    | columns(
        whole,
        """flight_number=opcarrierflnum/flightnumberreportingairline/flightnum crs_dep_time
        dep_time dep_delay taxi_out wheels_off wheels_on taxi_in crs_arr_time arr_time arr_delay
        crs_elapsed_time actual_elapsed_time air_time distance carrier_delay weather_delay
        nas_delay security_delay late_aircraft_delay""",
    ),
}


def rows_of(path: Path) -> Iterator[Row]:
    data = path.read_bytes()
    if path.suffix == ".gz":
        data = gzip.decompress(data)
    if path.suffix == ".zip":
        with zipfile.ZipFile(path) as archive:
            data = archive.read(next(n for n in archive.namelist() if n.endswith(".csv")))
    records = csv.reader(io.StringIO(data.decode("utf-8-sig", "replace"), newline=""))
    header = [name.lower().replace("_", "") for name in next(records)]
    for record in records:
        row = dict(zip(header, record, strict=True))
        if "dayofmonth" in row:
            row["ymd"] = f"{row['year']}-{row['month']}-{row['dayofmonth']}"
        yield row


def main(source: str, *paths: str) -> None:
    counts = []
    checksums = dict.fromkeys(SOURCES[source], 0)
    for path in paths:
        rows = list(rows_of(Path(path)))
        counts.append(len(rows))
        if path.endswith("kaggle27-random-4797.csv"):
            del rows[2]  # Edited by hand, with made-up airports: the one reject.
        for column, (read, names) in SOURCES[source].items():
            name = next((n for n in names.replace("_", "").split("/") if n in rows[0]), "")
            texts = (row.get(name, "").strip() for row in rows)
            values = (read(text) for text in texts if text not in ("", "NA", "None"))
            checksums[column] += sum(zlib.crc32(value.encode()) for value in values)
    print(json.dumps({"rows": counts, "checksums": {k: str(v) for k, v in checksums.items()}}))


if __name__ == "__main__":
    main(*sys.argv[1:])
