"""Numbers and money as people write them. A column is read one way, or not at all."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import NamedTuple

from teamgroup_ref.decimals import as_decimal
from teamgroup_ref.errors import InputError

_CODES = "USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|INR|CNY|RMB|SEK|NOK|"
_CODES += "DKK|PLN|CZK|HUF|BRL|MXN|RUB|ZAR|KRW|SGD|HKD|TRY"
_CURRENCY = rf"(?:[A-Z]{{0,2}}\$|[€£¥₹₽₩₺₪]|(?i:{_CODES}|kr\.?|zł|Kč|Rs\.?))"
_AMOUNT = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_CURRENCY})? ?(?P<inner>[-+]?)"
    rf"(?P<digits>[0-9.,][0-9.,' ]*?)(?P<power>[eE][-+]?[0-9]{{1,4}})? ?(?P<after>{_CURRENCY})?"
)
_RANGE = re.compile(r"[0-9].{0,6}?(?:-|\u2013|\u2014|\bto\b|\.\.|~).{0,5}?[0-9]")
_SAME_CURRENCY = {"US$": "$", "USD": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "INR": "₹"}
_LONGEST = 300


def _grouped(mark: str, other: str) -> re.Pattern[str]:
    threes = rf"[1-9][0-9]{{0,2}}(?P<gap>[{other}' ])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*"
    lakhs = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" * (mark == ".")
    return re.compile(rf"(?P<whole>[0-9]*|{threes}{lakhs})(?:[{mark}](?P<part>[0-9]*))?")


_STYLES = {".": _grouped(".", ","), ",": _grouped(",", ".")}


class Reading(NamedTuple):
    """What a cell is worth under each decimal mark that fits it."""

    values: dict[str, Decimal]
    currency: str


def readings(cell: str | Decimal) -> Reading:
    if isinstance(cell, Decimal):  # a workbook's own number
        return Reading({".": cell, ",": cell}, getattr(cell, "currency", ""))
    text = (
        unicodedata.normalize("NFKC", cell[:_LONGEST]).replace("\u2212", "-").replace("\u2019", "'")
    )
    text = (
        f"-{text[1:-1]}" if text.startswith("(") and text.endswith(")") else text.removeprefix("'")
    )
    values, found = {}, _AMOUNT.fullmatch(text) if len(cell) <= _LONGEST else None
    for mark, style in _STYLES.items() if found else ():
        if (
            found
            and (parts := style.fullmatch(found["digits"]))
            and (parts["whole"] or parts["part"])
        ):
            whole = re.sub("[^0-9]", "", parts["whole"])
            sign = "-" * ("-" in found["sign"] + found["inner"])
            number = f"{sign}{whole or 0}.{parts['part'] or ''}{found['power'] or ''}"
            values[mark] = as_decimal(number, repr(cell))
    if not found or not values:
        if _RANGE.search(text):
            raise InputError(f"{cell!r} is a range; put one amount there, such as its middle")
        raise InputError(f"{cell[:60]!r} is not a finite number; write it like 1500 or 1250.50")
    currency = (found["after"] or found["before"] or "").upper()
    return Reading(values, _SAME_CURRENCY.get(currency, currency))


def is_amount(cell: str) -> bool:
    try:
        readings(cell)
    except InputError:
        return False
    return True


class NumberColumn:
    """Learns the column's decimal mark and currency from its cells, and then reads them."""

    def __init__(
        self, cells: Iterable[str | Decimal], mark: str | None, fallback: Callable[[], str | None]
    ) -> None:
        self._known: dict[str, Reading] = {}
        self.mark, self._witness, self._currency = mark, "--decimal", ("", "")
        for cell in dict.fromkeys(cell for cell in cells if cell != ""):
            try:
                reading = readings(cell)
            except InputError:
                continue  # reported, with its row, when it is read
            if isinstance(cell, str):
                self._known[cell] = reading
            if self.mark is None and len(reading.values) == 1:
                self.mark, self._witness = next(iter(reading.values)), repr(cell)
            if reading.currency and not self._currency[0]:
                self._currency = reading.currency, str(cell)
        self._fallback = fallback

    def read(self, cell: str | Decimal) -> Decimal:
        values, currency = (isinstance(cell, str) and self._known.get(cell)) or readings(cell)
        if currency and currency != self._currency[0]:
            raise InputError(
                f"{str(cell)!r} is in {currency} but {self._currency[1]!r} is in "
                f"{self._currency[0]}; convert the column to one currency"
            )
        if len(values) == 2 and values["."] == values[","]:
            return values["."]
        mark = self.mark
        if mark is None and self._currency[0] in ("$", "£", "¥", "₹") and "," in str(cell):
            mark = "."
        mark = mark or self._fallback()
        if mark is None:
            raise InputError(
                f"{cell!r} can be read two ways, as {values['.']:f} or as {values[',']:f}; say "
                "which mark is the decimal one with --decimal . or --decimal ,"
            )
        if mark not in values:
            raise InputError(
                f"{cell!r} does not have the decimal mark {mark!r}, as {self._witness} does; "
                "write the whole column one way"
            )
        return values[mark]


def amount_to_cell(amount: Decimal | int) -> str:
    """With a fourth decimal where three could be taken for thousands."""
    text = format(Decimal(amount), "f")
    return text + "0" * bool(re.fullmatch(r"-?[1-9][0-9]{0,2}\.[0-9]{3}", text))
