"""What a block costs a worker, and what it costs the scheduler and the client: their ratio is where scaling stops."""

import logging
from functools import partial

from distributed import LocalCluster

import thermoq
from benchmarks.engine import study
from benchmarks.measure import duration, timed
from thermoq.models.catalogue import builtin_model
from thermoq.studies.analyses import sobol
from thermoq.studies.execution.workers import hire

TASKS = 1000


def main() -> None:
    blocks = 16
    thermoq.run(study(64))
    work = timed(lambda: thermoq.run(study(blocks * sobol.LARGEST_BLOCK), jobs=1))[0] / blocks
    local = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.ERROR}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        hire(None, cluster.scheduler_address) as workers,
    ):
        # Tasks that carry a model, as blocks do, and do nothing with it.
        tasks = [(number, partial(id, builtin_model("bubbling"))) for number in range(TASKS)]
        handling = timed(lambda: list(workers.complete(tasks, thread_safe=True)), 2)[0] / TASKS
    print("| A full Sobol block of `bubbling`, 8 inputs | Handing out one block | Workers kept busy |\n|---|---|---|")
    print(f"| {duration(work)} | {duration(handling)} | about {work / handling:.0f} |")


if __name__ == "__main__":
    main()
