"""Stock Synthesis 3.30 (Methot and Wetzel 2013)."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from ...method import Method, Read
from ...result import Result
from .runs import Source, assess, companions
from .schema import Ss3Summary
from .settings import Ss3Settings

if TYPE_CHECKING:
    from ...series.stock_data import StockData


def _fit_files(read: Read, path: str, settings: Ss3Settings) -> Result[Ss3Summary]:
    return assess(Source(read, own_path=path), settings, is_for_stock=False)


def _fit_stock(stock: StockData, settings: Ss3Settings) -> Result[Ss3Summary]:
    from .from_marts.build import model_files

    return assess(Source(stock.texts.get, partial(model_files, stock)), settings, is_for_stock=True)


METHOD = Method(Ss3Settings, fit_stock=_fit_stock, fit_files=_fit_files, companions=companions, usual_reference="msy")
