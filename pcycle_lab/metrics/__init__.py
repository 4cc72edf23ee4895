"""What is measured on a verified design.

Every row gets ``in_failures``, with ``dual_cuts``. The key ``metric`` adds ``availability`` or the
user's ``own``, and ``metric`` says what either must do. It may use ``schemes``.
"""
