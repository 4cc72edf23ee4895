"""Computing runs of any kind. It may use ``harness.store`` and ``harness.config``.

``sweep`` finds what a folder lacks, and ``launching`` shares that out among workers on this machine
(``local``) or on a cluster (``cluster``). Each is a ``worker`` with one child process
(``run_process``), in which ``execution`` turns a run into its row.
"""
