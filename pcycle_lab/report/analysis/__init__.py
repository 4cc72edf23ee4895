"""Every statistic that a figure or table shows, computed from saved rows.

``cells`` groups the runs, ``sweeps`` tells the groups apart, ``stats`` gives their means and
paired comparisons, ``bounds`` what is proved about them, and ``ranking`` and ``profile`` which
method does best. This package may use ``files``, but neither matplotlib nor the rest of ``report``.
"""
