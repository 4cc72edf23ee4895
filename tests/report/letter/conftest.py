from tests.report.letter.rows import render  # noqa: F401
