"""Reading numbers and money as people write them, with one decimal mark for a whole column."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.tables.sheets import Cell

_CODES = "USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|INR|CNY|RMB|SEK|NOK|"
_CODES += "DKK|PLN|CZK|HUF|BRL|MXN|RUB|ZAR|KRW|SGD|HKD|TRY"
_CURRENCY = rf"(?:[A-Z]{{0,2}}\$|[€£¥₹₽₩₺₪]|(?i:{_CODES}|kr\.?|zł|Kč|Rs\.?))"
_AMOUNT = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_CURRENCY})? ?(?P<inner>[-+]?)"
    rf"(?P<digits>[0-9.,][0-9.,' ]*?)(?P<power>[eE][-+]?0?[0-9]{{1,2}})? ?(?P<after>{_CURRENCY})?"
)
_RANGE = re.compile(r"[0-9].{0,6}?(?:-|\u2013|\u2014|\bto\b|\.\.|~).{0,5}?[0-9]")
_SAME_CURRENCY = {"US$": "$", "USD": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "INR": "₹"}
_LONGEST = 300  # characters; a longer cell is no number


def _grouped(mark: str, other: str) -> re.Pattern[str]:
    threes = rf"[1-9][0-9]{{0,2}}(?P<gap>[{other}' ])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*"
    lakhs = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" * (mark == ".")
    return re.compile(rf"(?P<whole>[0-9]*|{threes}{lakhs})(?:[{mark}](?P<part>[0-9]*))?")


_STYLES = {".": _grouped(".", ","), ",": _grouped(",", ".")}


def _readings(cell: Cell) -> tuple[dict[str, Decimal], str]:
    """What a cell is worth under each decimal mark that fits it, and its currency."""
    if isinstance(cell, Decimal):  # a number of a workbook, or of JSON
        return {".": cell, ",": cell}, getattr(cell, "currency", "")
    text = unicodedata.normalize("NFKC", cell).replace("\u2212", "-").replace("\u2019", "'")
    text = f"-{text[1:-1]}" if text[:1] + text[-1:] == "()" else text.removeprefix("'")
    if len(text) > _LONGEST or not (found := _AMOUNT.fullmatch(text)):
        return {}, ""
    values, sign = {}, "-" * ("-" in found["sign"] + found["inner"])
    for mark, style in _STYLES.items():
        if (parts := style.fullmatch(found["digits"])) and (parts["whole"] or parts["part"]):
            whole = re.sub("[^0-9]", "", parts["whole"]) or 0
            values[mark] = Decimal(f"{sign}{whole}.{parts['part'] or ''}{found['power'] or ''}")
    currency = (found["after"] or found["before"] or "").upper()
    return values, _SAME_CURRENCY.get(currency, currency)


def is_amount(cell: str) -> bool:
    """Say whether a cell is a number or a sum of money, with either decimal mark."""
    return bool(_readings(cell)[0])


class NumberColumn:
    """Reads the numbers of one column, all with the same decimal mark and currency.

    The mark is the ``given`` one, or else the one that the ``cells`` show, or else the ``usual``.
    """

    def __init__(self, cells: Iterable[Cell], given: str | None, usual: str | None) -> None:
        self._known = {cell: _readings(cell) for cell in dict.fromkeys(cells)}
        marks = ((min(own), repr(cell)) for cell, (own, _) in self._known.items() if len(own) == 1)
        self.mark, self._witness = (given, "--decimal") if given else next(marks, ("", ""))
        currencies = ((own, str(cell)) for cell, (_, own) in self._known.items() if own)
        self._currency, self._priced = next(currencies, ("", ""))
        self._usual = usual

    def read(self, cell: Cell) -> Decimal:
        """Return the number in one of its cells. Raises ``InputError`` if that is in any doubt."""
        values, currency = self._known[cell] if isinstance(cell, str) else _readings(cell)
        if not values and _RANGE.search(str(cell)[:_LONGEST]):
            raise InputError(f"{cell!r:.60} is a range; put one amount there, such as its middle")
        if not values:
            raise InputError(f"{cell!r:.60} is not a finite number; write it like 1500 or 1250.50")
        if currency and currency != self._currency:
            mixed = f"{str(cell)!r} is in {currency} but {self._priced!r} is in {self._currency}"
            raise InputError(f"{mixed}; convert the column to one currency")
        with_a_point = self._currency in ("$", "£", "¥", "₹") and "," in str(cell)
        is_clear = values.get(".") == values.get(",")
        mark = "." if is_clear else self.mark or ("." if with_a_point else self._usual)
        if not mark:
            both = f"{cell!r} can be read two ways, as {values['.']:f} or as {values[',']:f}"
            raise InputError(f"{both}; name the decimal mark with --decimal . or --decimal ,")
        if mark not in values:
            odd = f"{cell!r} does not have the decimal mark {mark!r}, as {self._witness} does"
            raise InputError(f"{odd}; write the whole column one way")
        return values[mark]


def amount_to_cell(amount: Decimal | int) -> str:
    """Write a number, with a fourth decimal where three could be taken for thousands."""
    text = format(Decimal(amount), "f")
    return text + "0" * bool(re.fullmatch(r"-?[1-9][0-9]{0,2}\.[0-9]{3}", text))
