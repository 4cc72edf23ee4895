"""The page that explores a design: one HTML file that needs no network.

``contents`` turns the design, and what the verifier found in each failure, into JSON. ``page``
puts that into ``page.html``, with ``page.css`` and the files of ``scripts/``. The scripts only
show what the JSON holds.
"""
