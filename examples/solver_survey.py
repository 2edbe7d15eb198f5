"""Cross-checks a folder of pairs on a Dask cluster, and prints how each solver did.

    pip install dask distributed
    python examples/solver_survey.py FOLDER glpk highs z3

For more machines, give `Client` the address of their scheduler in place of the `LocalCluster`. They
need the solvers, and the folder under the same path.
"""

import sys

from distributed import Client, LocalCluster

import simatrix as sx


def main(folder: str, *solvers: str) -> None:
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None)
    with cluster, Client(cluster) as client:
        survey = sx.cross_check_folder(folder, solvers=solvers, executor=client.get_executor())
    for pair in survey.pairs:
        print(f"{pair.name}: {pair.error or pair.agreement}")
    for row in survey.standings:
        print(f"{row.solver}: {row.answered} answered, {row.contradicted} contradicted, {row.seconds:.2f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
