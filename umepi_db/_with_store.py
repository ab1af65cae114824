"""What the parts of `Database` that live in modules of their own need from it."""

from abc import ABC, abstractmethod

from umepi_db.store.base import Store


class WithStore(ABC):
    @property
    @abstractmethod
    def _store(self) -> Store: ...
