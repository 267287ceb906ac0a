"""Running the programs that write samples."""

import subprocess
import tempfile
from pathlib import Path


def built(output: str, script: str, sources: dict[str, str | bytes] | None = None) -> bytes:
    """Runs a shell script in a scratch folder that holds `sources`, and gives the file that it wrote."""
    with tempfile.TemporaryDirectory() as folder:
        for name, content in (sources or {}).items():
            Path(folder, name).write_bytes(content.encode() if isinstance(content, str) else content)
        subprocess.run(["sh", "-ec", script], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        return Path(folder, output).read_bytes()
