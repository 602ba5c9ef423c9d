"""The conclusions of sections 6 to 8, tested against our numbers. Repeated ones are merged."""
