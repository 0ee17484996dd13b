"""`cached_property` without a lock, as Python has it from 3.12 on.

In 3.11 all the instances of a class share one lock for each property. A slow parse would hold up
the others, and a fork could leave the lock taken for good.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from functools import cached_property as cached_property  # noqa: TID251
else:

    class cached_property:
        def __init__(self, compute):
            self._compute, self.__doc__ = compute, compute.__doc__

        def __set_name__(self, owner, name):
            self._name = name

        def __get__(self, instance, owner=None):
            if instance is None:
                return self
            # If two threads compute it at once, both get the value that was stored first.
            return instance.__dict__.setdefault(self._name, self._compute(instance))
