"""Runs the jobs of an installed copy on the examples, and writes into the current folder: smoke.py EXAMPLES"""

import shutil
import subprocess
import sys
import sysconfig

from certify.native import speedups

JOBS = {
    "solve {}/village.csv -o village.cert --report village.html": "1806.5, optimal",
    "check {}/village.csv village.cert": "valid: ",
    "solve {}/round.json --start depot --u-turn-cost 10 --report round.html": "16, optimal",
    "gadget {}/gadgets/zero-arc.toml": "proved",
    "prove {}/rules/max-cut-to-qubo.toml -o rule": "proved",
    "check rule": "valid",
    "export rule --to lean -o theorem": "Statement.lean",
    "synthesize {}/wanted/xor-qubo.toml": "proved",
}

if speedups is None:
    sys.exit("the C extension is missing")
program = shutil.which("certify", path=sysconfig.get_path("scripts")) or sys.exit("the command is missing")
for job, expected in JOBS.items():
    words = [word.format(sys.argv[1]) for word in job.split()]
    done = subprocess.run([program, *words], capture_output=True, text=True, errors="replace")
    if done.returncode or expected not in done.stdout:
        sys.exit(f"certify {' '.join(words)}: expected {expected!r}, but got\n{done.stdout}{done.stderr}")
print(f"{len(JOBS)} jobs ran")
