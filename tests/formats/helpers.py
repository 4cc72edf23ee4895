import io

import openpyxl
import pytest

from pcycle_lab.errors import InputError


def lengths(contents):
    return {span.ends: span.length_km for span in contents.network.spans}


def volumes(contents):
    return [(demand.source, demand.target, demand.volume) for demand in contents.demands]


def noted(contents, words):
    return sum(words in note for note in contents.notes) == 1


def refusal(read, path, *arguments, **keywords):
    """The message with which ``read`` refuses the file. It names the file, and is short."""
    with pytest.raises(InputError) as caught:
        read(path, *arguments, **keywords)
    message = str(caught.value)
    assert message.startswith(str(path))
    assert message.count("\n") in (0, 3)  # One line, and perhaps a table that would do.
    assert len(message) < len(str(path)) + 400
    return message.removeprefix(str(path))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
