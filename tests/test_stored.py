import json
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


STORED = ROOT / "tests" / "fixtures" / "v1"


@pytest.mark.parametrize("entry", json.loads((STORED / "index.json").read_text()), ids=lambda entry: entry["files"][-1])
def test_stored_files_of_format_1_still_check_with_the_standard_library_alone(entry):
    # -S hides every installed package.
    code = (
        f"import sys; sys.path[:0] = {[str(ROOT), str(ROOT / 'encodings')]}; from certify.cli import main; "
        "sys.exit(main())"
    )
    command = [sys.executable, "-S", "-c", code, "check", *(str(STORED / name) for name in entry["files"]), "--json"]
    shown = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert shown | entry["shows"] == shown
