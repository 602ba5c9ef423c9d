"""The replication of four publications: one package a source, and what they share.

``source`` is the contract that each fulfils, ``runner`` runs them, ``results`` keeps what they
find, and ``pages`` presents it. A source's quirks live here, never in a default of the library.
"""
