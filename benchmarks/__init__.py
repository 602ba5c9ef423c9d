"""lifetest's speed beside its peers', as ratios within one run. Run with ``make bench``."""
