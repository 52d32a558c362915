"""Tideward plans the inspection and repair of flood defences."""
