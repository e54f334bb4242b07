"""`python -m benchmarks [NAME ...]` runs the named benchmarks, or all of them. Use an idle machine."""

import re
import subprocess
import sys
from pathlib import Path

names = [
    path.stem
    for path in sorted(Path(__file__).parent.glob("[!_]*.py"))
    if re.search(r"^def main\(", path.read_text(encoding="utf-8"), re.MULTILINE)
]
for name in sys.argv[1:] or names:
    print(f"== {name}", flush=True)
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
