"""time_daqp.py RUNS QP.json...: prints DAQP's median time and its answer for each problem, as JSON."""

import json
import statistics
import sys
from pathlib import Path

import daqp
import numpy as np

NO_BOUND = 1e30


def timed(file: str, runs: int) -> dict[str, object]:
    qp = json.loads(Path(file).read_text())
    upper = [NO_BOUND if bound is None else bound for bound in qp["upper"]]
    lower = [-NO_BOUND if bound is None else bound for bound in qp["lower"]]
    arrays = [np.array(values, dtype=float) for values in (qp["H"], qp["f"], qp["A"], upper, lower)]
    answers = [daqp.solve(*arrays, primal_tol=1e-6) for _ in range(runs)]
    seconds = statistics.median(info["setup_time"] + info["solve_time"] for *_, info in answers)
    return {"ms": 1000 * seconds, "x": answers[0][0].tolist()}


print(json.dumps([timed(file, int(sys.argv[1])) for file in sys.argv[2:]]))
