"""A program that reads a workbook on standard input, and pickles its values to standard output.

On a damaged file calamine can panic, or ask for so much memory that its process is aborted, so it
gets a process of its own. This imports nothing of the package, and starts in milliseconds.
"""

import contextlib
import io
import pickle
import sys

import python_calamine as calamine

MOST_MEMORY = 4 * 2**30


def main() -> None:
    with contextlib.suppress(ImportError, OSError, ValueError):  # Not every system has the limit.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    sheets = []
    book = calamine.load_workbook(io.BytesIO(sys.stdin.buffer.read()))
    for index, about in enumerate(book.sheets_metadata):
        sheet = book.get_sheet_by_index(index)
        rows = {
            number: values
            for number, values in enumerate(sheet.to_python(skip_empty_area=False), 1)
            if values.count("") < len(values)
        }
        is_hidden = about.visible != calamine.SheetVisibleEnum.Visible
        sheets.append((about.name, is_hidden, rows, sheet.merged_cell_ranges or []))
    pickle.dump(sheets, sys.stdout.buffer)


if __name__ == "__main__":
    main()
