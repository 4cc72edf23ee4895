"""The page that explores a design: one HTML file that needs no network.

``contents`` turns the design into JSON, with the routes and planned paths that ``traffic`` writes.
``page`` puts that into ``page.html``, with ``page.css`` and the files of ``scripts/``. The scripts
play each failure on the planned paths, since the failures and pairs of cuts are too many to store.
"""
