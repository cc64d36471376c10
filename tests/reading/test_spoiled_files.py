import os
import subprocess
import sys

import fuzzing


def test_a_spoiled_file_is_read_or_refused_by_name():
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(
        [sys.executable, fuzzing.__file__, "0", "500"], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "'read'" in done.stdout and "'refused'" in done.stdout
