"""The fixed p-cycles of ``scheme=pcycle``. The working units that they protect are the envelope.

``source`` says where cycles come from, and ``cover`` what some cycles protect. ``auto``
starts from ``hamiltonian`` and a ``pool`` of candidates. With conversion it chooses ``copies`` and
holds ``trials`` between them. Without, it splits the band into ``parts``.
"""
