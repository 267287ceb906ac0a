"""Writes the samples under src/formats: all of them, or those of the folders named as arguments.

Needs Pillow and NumPy. Some samples are written by other programs, which are needed only to make those:
ffmpeg, clang with lld and LLVM's tools, javac, gfortran, protoc, openssl and editcap.
"""

import importlib
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
FORMATS = HERE.parent.parent / "src" / "formats"

sys.dont_write_bytecode = True
for module in sorted(HERE.glob("*_samples.py")):
    for path, make in importlib.import_module(module.stem).SAMPLES.items():
        if len(sys.argv) == 1 or Path(path).parent.name in sys.argv[1:]:
            print(f"{path}: {(FORMATS / path).write_bytes(make())} bytes")
