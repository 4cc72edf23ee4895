"""Compiling tables on a page with the columns of an IEEE journal."""

import shutil
import subprocess

import pytest

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is absent")

# Computer Modern is wider than IEEE's Times, so this is the stricter test of width.
ARTICLE = r"""\documentclass[twocolumn]{article}
\setlength{\textwidth}{516pt}\setlength{\columnsep}{12pt}\setlength{\textheight}{696pt}
\setlength{\oddsidemargin}{-24pt}\setlength{\topmargin}{-60pt}
"""
IEEE = r"\documentclass[conference]{IEEEtran}"


def compile_tables(folder, tables, preamble=ARTICLE):
    """The PDF, once every table is known to fit its column or page."""
    assert tables, "no table was written"
    if preamble == IEEE and subprocess.run(["kpsewhich", "IEEEtran.cls"]).returncode:
        pytest.skip("IEEEtran is absent")
    body = "".join(f"Text.\n{table.read_text('utf-8')}\\clearpage\n" for table in tables)
    document = rf"{preamble}\usepackage{{booktabs}}\begin{{document}}{body}\end{{document}}"
    (folder / "paper.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout and "too large" not in done.stdout, done.stdout
    return folder / "paper.pdf"
