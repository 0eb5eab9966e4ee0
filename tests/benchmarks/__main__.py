"""Every figure in docs/figures.md. Each module also runs alone. Keep the computer idle."""

from tests.benchmarks import (
    accuracy,
    capture,
    drivers,
    gauge,
    kernel,
    reports,
    simulator,
    startup,
    store,
    tables,
)

for module in (
    capture,
    accuracy,
    kernel,
    gauge,
    drivers,
    store,
    simulator,
    startup,
    tables,
    reports,
):
    module.main()
    print(flush=True)
