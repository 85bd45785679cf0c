"""Where the benchmarks find the real records, which are not part of the project.

The environment variable AAFMS_DATA names their folder. docs/reference/data.md says where each is
published, and how the folder is laid out.
"""

import os
import sys
from pathlib import Path


def real_data(relative_path: str) -> Path:
    """A file or folder under AAFMS_DATA, such as `bristol-bay/record`. Stop if it is not there."""
    folder = os.environ.get("AAFMS_DATA")
    if not folder:
        sys.exit("Set AAFMS_DATA to the folder of real records. See docs/reference/data.md.")
    path = Path(folder, relative_path)
    if not path.exists():
        sys.exit(f"{path} is missing. See docs/reference/data.md.")
    return path
