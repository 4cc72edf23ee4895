import json
import runpy
import sys

import pytest

from pcycle_lab.files.design_file import design_json


@pytest.fixture(scope="session")
def outside_faults(request):
    """What the checker in ../shared finds in a design of any scheme; nothing if it is absent."""
    folder = request.config.rootpath.parent / "shared"
    if not folder.is_dir():
        return lambda design: []
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        patch.setattr(sys, "dont_write_bytecode", True)
        faults = runpy.run_path(str(folder / "check_scheme.py"))["faults"]
    return lambda design: list(faults(json.loads(design_json(design))))
