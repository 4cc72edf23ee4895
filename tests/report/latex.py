"""Compiling tables on a page with the columns of an IEEE journal."""

import shutil
import subprocess

import pytest

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is absent")

_PREAMBLE = r"""\documentclass[twocolumn]{article}
\usepackage{booktabs}
\setlength{\textwidth}{516pt}\setlength{\columnsep}{12pt}\setlength{\textheight}{696pt}
\setlength{\oddsidemargin}{-24pt}\setlength{\topmargin}{-60pt}
\begin{document}
"""


def compile_tables(folder, tables):
    """The PDF, once every table is known to fit its column or page."""
    body = "".join(f"Text.\n{table.read_text('utf-8')}\\clearpage\n" for table in tables)
    (folder / "paper.tex").write_text(_PREAMBLE + body + r"\end{document}", encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout and "too large" not in done.stdout, done.stdout
    return folder / "paper.pdf"
