"""Prints the CSV members of the given zips as one CSV, with one header."""

import sys
import zipfile


def main(paths: list[str]) -> None:
    first: bytes | None = None
    for path in paths:
        with zipfile.ZipFile(path) as archive:
            for name in archive.namelist():
                header, _, rows = archive.read(name).partition(b"\n")
                if first is None:
                    first = header
                    sys.stdout.buffer.write(header + b"\n")
                if header != first:
                    sys.exit(f"{path} has another header.")
                sys.stdout.buffer.write(rows)


if __name__ == "__main__":
    main(sys.argv[1:])
